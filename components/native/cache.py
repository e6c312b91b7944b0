"""Compiled kernels on disk. The cache only ever saves time: no fault of it fails a run."""

import contextlib
import errno
import functools
import hashlib
import os
import re
import sys
import tempfile
import uuid
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np

from .compiler import CODE_GENERATORS, NoCache, cpu_features, packed_kernel, unpacked_kernel
from .frozen import UNDESCRIBED, code_digest, kernel_digest

CHECKSUM_BYTES = 32
# All other settings of numba, those of later releases too, are taken to change the code.
IDLE_SETTINGS = re.compile(
    "CUDA|DUMP|CACHE|THREAD|COLOR|HELP|WARNINGS|HTML|GDB|ANNOTATE|TIMINGS|^_"
)


def compiler_settings() -> list[tuple[str, str]]:
    settings = sorted(vars(numba.config).items())
    return [(k, repr(v)) for k, v in settings if k.isupper() and not IDLE_SETTINGS.search(k)]


@functools.cache
def cache_folder() -> Path | None:
    """Where compiled kernels are kept, or None if that place cannot be written."""
    try:
        base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
        folder = Path(
            os.environ.get("HEURSMITH_CACHE") or Path(base or Path.home() / ".cache", "heursmith")
        )
        folder /= f"numba-{numba.__version__}{'-checked' if numba.config.BOUNDSCHECK else ''}"
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):
        return None
    return folder


class KernelCache(NoCache):
    """One file for each kernel and signature, named after all that its code depends on."""

    def __init__(self, compiled: Any) -> None:
        self.compiled = compiled

    def entry(self, signature: Any) -> Path | None:
        binding = list(map(code_digest, CODE_GENERATORS))
        versions = (sys.version_info[:2], np.__version__, llvmlite.__version__, cpu_features())
        digest = kernel_digest(self.compiled)
        key = repr([digest, str(signature), binding, versions, compiler_settings()]).encode()
        folder = None if digest.endswith(UNDESCRIBED) else cache_folder()
        return folder and folder / f"{hashlib.sha256(key).hexdigest()[:32]}.kernel"

    def load_overload(self, signature: Any, context: Any) -> Any:
        """A file that is missing, emptied or damaged is compiled again, and written over."""
        path = self.entry(signature)
        with contextlib.suppress(Exception):
            stored = path.read_bytes() if path else b""
            if stored[:CHECKSUM_BYTES] == hashlib.sha256(stored[CHECKSUM_BYTES:]).digest():
                return unpacked_kernel(stored[CHECKSUM_BYTES:], context)
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        path = self.entry(signature)
        if path and (code := packed_kernel(result)):
            with contextlib.suppress(OSError):
                store_entry(path, hashlib.sha256(code).digest() + code)


def store_entry(path: Path, content: bytes) -> None:
    """On a full disk, the older half of the entries makes room."""
    try:
        write_entry(path, content)
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            entries = sorted(path.parent.glob("*.kernel"), key=lambda file: file.stat().st_mtime)
            for file in entries[: len(entries) // 2]:
                file.unlink()
            write_entry(path, content)


def write_entry(path: Path, content: bytes) -> None:
    draft = path.with_name(f"{uuid.uuid4().hex}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
