"""Tells the faults of a design, which are results, from all others, which stop the work."""

import pickle
import traceback

from ...components.core.arrays import table_shape
from ...components.native.jit import JitDisabled
from ...files.errors import InputError
from .objectives import ObjectiveMismatch

MACHINE_ERRORS = (OSError, MemoryError, ImportError, SystemError, EOFError, pickle.PickleError)
COMPILER_PACKAGES = ("numba", "llvmlite")


class MachineFault(InputError):
    """A run could not be made, through no fault of its design."""

    @classmethod
    def of(cls, cause: str) -> "MachineFault":
        return cls(
            f"a run could not be made, through no fault of its design: {cause}. Mend this (is the"
            " disk or the memory full?) and try again; a study can be resumed"
        )


def design_failure(error: Exception) -> str:
    """The cause to record for a run that raised this. Raises if the design is not to blame."""
    if isinstance(error, ObjectiveMismatch | MachineFault | JitDisabled):
        raise error
    # An input error may be no more than the wording of another.
    origin = (error.__context__ if isinstance(error, InputError) else None) or error
    if is_machine_error(origin):
        raise MachineFault.of(f"{type(origin).__name__}: {str(origin).strip()[:500]}") from error
    return f"{type(error).__name__}: {error}"


def is_machine_error(error: BaseException) -> bool:
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    if frames and frames[-1].f_code is table_shape.__code__:
        # This limit on memory is the same on every machine.
        return False
    # A kernel that raises leaves no frame of the compiler's; a failed compile does.
    modules = [type(error).__module__, *(frame.f_globals.get("__name__", "") for frame in frames)]
    return (
        isinstance(error, MACHINE_ERRORS)
        or any(module.partition(".")[0] in COMPILER_PACKAGES for module in modules)
        or (isinstance(error, RuntimeError) and modules[-1] == "threading")
    )
