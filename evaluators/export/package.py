"""Writes a design as a package that pip installs: a few short files, and the shared code apart."""

import json
import keyword
import os
import re
import subprocess
import sys
import textwrap
from collections.abc import Iterable
from importlib.metadata import requires, version
from pathlib import Path
from typing import Any

from ...components.search.templates.search import Search
from ...files.errors import InputError, printable, quoted
from ...problems.problem import Problem
from ..language.design import Design
from ..language.pseudocode import pseudocode
from ..running.runtime import Budget
from .bundle import Bundle, import_lines, is_ours, is_standard
from .construction import Constants, construction
from .folder import write_folder
from .gathering import CALLS, Gathering, Home, distributions_of, filled, home_of, lazy_libraries
from .guests import Guests
from .hosting import Host
from .script import run_script

# A package of such a name would hide one that it needs, or the folders beside it.
RESERVED_NAMES = ("heursmith", "llvmlite", "numba", "numpy", "openpyxl", "pandas", "tests", "build")
IMPORT_CHECK = "import sys; sys.modules['heursmith'] = None; import {}"


def module_name(folder: Path) -> str:
    """What Python imports. pip takes the folder's name as it is."""
    given = Path(os.path.abspath(folder)).name  # noqa: PTH100
    name = given.replace("-", "_")
    if not re.fullmatch(r"[A-Za-z]([\w-]*[A-Za-z0-9])?", given, re.ASCII) or keyword.iskeyword(
        name
    ):
        cause = f"the folder's name is the package's, and {quoted(given)} cannot be imported"
        raise InputError(f"{cause}; take letters, digits and underscores, as in my_solver")
    if is_standard(name) or name.lower() in RESERVED_NAMES:
        raise InputError(f"the name {quoted(name)} is taken by another module; try {name}_solver")
    return name


def runtime_name(module: str) -> str:
    """As the package's own modules import it."""
    return "._runtime" + module.removeprefix("heursmith")


def runtime_imports(homes: Iterable[Home], *others: tuple[str, str, str]) -> str:
    """Each of the `others` is a name, the module that it is from and its name there."""
    ours = [(name, (runtime_name(module), name)) for module, name in homes if is_ours(module)]
    return import_lines([*ours, *((name, (origin, own)) for name, origin, own in others)])


def requirement(library: str) -> list[str]:
    """In the range that heursmith supports, or from the version that is installed here."""
    ranges = {
        re.split(r"[^\w-]", own)[0]: own for own in requires("heursmith") or () if ";" not in own
    }
    found = distributions_of(library).items()
    return [ranges.get(name, f"{name}>={installed}") for name, installed in found]


class Package:
    def __init__(self, problem: Problem, design: Design, folder: Path) -> None:
        self.problem, self.design, self.folder = problem, design, folder
        self.name = module_name(folder)
        self.gathering = Gathering(problem, design)
        self.guests = Guests(self.gathering)
        if self.name in self.guests.libraries:
            raise InputError(f"your code imports a library {quoted(self.name)}; take another name")
        hosting = [home_of(Host)] * bool(self.guests.files)
        self.runtime = self.runtime_files(self.gathering.bundle([*self.guests.roots, *hosting]))

    def runtime_files(self, bundle: Bundle) -> dict[str, str]:
        """Our modules keep their names, each cut down to what is used of it."""
        files: dict[str, str] = {}
        for module in sorted(filter(is_ours, bundle.kept)):
            path = Path(*module.split(".")[1:])
            files |= {(above / "__init__.py").as_posix(): "" for above in path.parents}
            files[f"{path.as_posix()}.py"] = bundle.module_file(module, module.rpartition(".")[0])
        text = filled("runtime", version=version("heursmith"))
        if self.guests.files:
            homes = "".join(f'        "{k}": "{v}",\n' for k, v in self.guests.homes.items())
            text += f"\nfrom {Host.__module__.removeprefix('heursmith')} import Host\n\n"
            text += f'HOST = Host(\n    __name__.rpartition(".")[0],\n    {{\n{homes}    }},\n)\n'
        if self.guests.calls:
            text += "# Your code imports these from heursmith, but solving does not use them.\n"
            text += "".join(f"{name} = None\n" for name in sorted(self.guests.calls))
        return files | {"__init__.py": text}

    def name_of(self, item: Any) -> str:
        return self.name_at(home_of(item))

    def name_at(self, home: Home) -> str:
        module, name = home
        return (
            name if is_ours(module) else f"{self.guests.name_of(module).replace('.', '_')}.{name}"
        )

    def imports(self, homes: list[Home], *others: tuple[str, str, str]) -> str:
        guests = sorted({self.guests.name_of(module) for module, _ in homes if not is_ours(module)})
        host = [("HOST", "._runtime", "HOST")] * bool(guests)
        lines = "".join(f'\n{own.replace(".", "_")} = HOST.module("{own}")' for own in guests)
        return runtime_imports(homes, *others, *host) + "\n" * bool(guests) + lines

    def algorithm(self) -> str:
        constants = Constants(self.design)
        numbers = "\n".join(constants.lines)
        return filled(
            "algorithm",
            problem=self.problem.name,
            pseudocode=textwrap.indent(pseudocode(self.problem, self.design), "    "),
            imports=self.imports(list(map(home_of, [*self.gathering.used, Budget, Search]))),
            constants=f"\n{numbers}\n" * bool(numbers),
            construction=construction(constants.design, self.design.text, self.name_of),
        )

    def entrance(self) -> str:
        home = self.gathering.homes[0]
        others = [(name, ".algorithm", name) for name in ("DESIGN", "build_search")]
        specification = self.name_at(home) + ".specification" * bool(self.problem.shipped_as)
        return filled(
            "entrance",
            problem=self.problem.name,
            imports=self.imports([home, *map(home_of, CALLS)], ("Any", "typing", "Any"), *others),
            specification=""
            if specification == "SPECIFICATION"
            else f"\nSPECIFICATION = {specification}\n",
            solve=self.gathering.solve_function(),
        )

    def libraries(self) -> tuple[list[str], list[str]]:
        """Those that it needs, and those that only some tables need."""
        declared = self.problem.declarations[: bool(self.problem.shipped_as)]
        needed = {"numba", "numpy", *filter(distributions_of, self.guests.libraries)}
        needed |= {"pandas" for own in declared if own.read_tables}
        return sorted(needed), sorted(lazy_libraries("".join(self.runtime.values())) - needed)

    def project(self) -> str:
        needed, optional = (
            json.dumps([own for library in group for own in requirement(library)])
            for group in self.libraries()
        )
        return filled(
            "project",
            distribution=Path(os.path.abspath(self.folder)).name,  # noqa: PTH100
            name=self.name,
            description=json.dumps(f"A {self.problem.name} solver, written by heursmith"),
            needed=needed,
            optional=optional,
        )

    def readme(self, history: str, is_recorded: bool) -> str:
        needed, optional = self.libraries()
        versions = {k: v for own in needed for k, v in distributions_of(own).items()}
        tables = f" `pip install '.[tables]'` adds {' and '.join(optional)}, to read any table."
        return filled(
            "readme",
            name=self.name,
            problem=self.problem.name,
            version=version("heursmith"),
            needs=" and ".join([", ".join(needed[:-1]), needed[-1]]),
            tables=tables * bool(optional),
            history=history,
            guests="".join(
                f"| `{self.name}/{path}` | Your own code, as you wrote it |\n"
                for path in self.guests.files
            ),
            test="Repeats what `heursmith solve` gave when the package was written"
            if is_recorded
            else "Has no result to repeat yet; export again with `--record FILE`",
            python="{}.{}".format(*sys.version_info),
            versions=", ".join(f"{name} {own}" for name, own in versions.items()),
        )

    def write(self, history: str, recorded: dict[str, bytes]) -> None:
        """`history` is Markdown. `recorded` has the files that the test reads."""
        name = self.name
        texts = {
            "README.md": self.readme(history, bool(recorded)),
            "pyproject.toml": self.project(),
            f"{name}/__init__.py": self.entrance(),
            f"{name}/__main__.py": filled(
                "main", name=name, script=runtime_name(run_script.__module__)
            ),
            f"{name}/algorithm.py": self.algorithm(),
            "tests/test_recorded.py": filled("test", name=name),
            **{f"{name}/_runtime/{path}": text for path, text in self.runtime.items()},
        }
        files = {path: text.encode() for path, text in texts.items()}
        files |= {f"{name}/{path}": content for path, content in self.guests.files.items()}
        files |= {f"tests/{path}": content for path, content in recorded.items()}
        write_folder(self.folder, files, f"{name}/_runtime/written.json")

    def import_fault(self) -> str:
        """The user's files may need more than they import, such as data beside them."""
        if not self.guests.files:
            return ""
        command = [sys.executable, "-B", "-c", IMPORT_CHECK.format(self.name)]
        done = subprocess.run(
            command,
            cwd=self.folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
        )
        return printable(done.stderr.strip().rpartition("\n")[2]) if done.returncode else ""
