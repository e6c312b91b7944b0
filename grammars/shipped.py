"""The grammars and named designs that come with heursmith."""

import re
from pathlib import Path

from ..files.errors import InputError, quoted, suggestion
from ..files.text import FilePath

FOLDER = Path(__file__).parent


def shipped_grammars() -> dict[str, Path]:
    return {path.stem: path for path in sorted((FOLDER / "bnf").glob("*.bnf"))}


def named_designs(problem: str) -> dict[str, Path]:
    return {path.stem: path for path in sorted((FOLDER / "designs" / problem).glob("*.design"))}


def find_grammar(name: FilePath) -> Path:
    return find_file(name, shipped_grammars(), "grammar", Path())


def find_inclusion(name: str, folder: Path) -> Path:
    """Grammars may also include the shipped parts, which are no grammars by themselves."""
    parts = {path.stem: path for path in (FOLDER / "bnf" / "parts").glob("*.bnf")}
    return find_file(name, shipped_grammars() | parts, "grammar", folder)


def find_design(name: FilePath, problem: str) -> Path:
    return find_file(name, named_designs(problem), f"{problem} design", Path())


def find_file(name: FilePath, shipped: dict[str, Path], what: str, folder: Path) -> Path:
    """A shipped name always means the shipped file; `./name` means the user's."""
    if isinstance(name, str) and name.lower() in shipped:
        return shipped[name.lower()]
    path = folder / name
    if isinstance(name, str) and re.fullmatch(r"[\w-]{1,60}", name) and not path.exists():
        cause = f"{quoted(name)} is neither a file nor a shipped {what}"
        raise InputError(f"{cause}; {suggestion(name, shipped)}")
    return path
