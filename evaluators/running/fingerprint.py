"""Names the code that makes runs, so that results of different code are never pooled."""

import functools
import hashlib
from importlib.metadata import version
from pathlib import Path

from ...plugins.table import declaration_digests
from ...problems.problem import Problem
from ..targets.target import Target

# All that decides which runs a study asks for, and what comes of them.
DECISIVE_FOLDERS = (
    "files", "components", "problems", "plugins", "grammars", "generator", "evaluators",
    "authoring", "studies",
)  # fmt: skip
SOURCE_SUFFIXES = (".py", ".lark", ".bnf", ".design")


def code_fingerprint(problem: Problem | Target) -> str:
    """The same for the same code on any machine. It covers what users have declared for the
    problem, and all that their functions read."""
    if isinstance(problem, Target):
        return fingerprint_with({problem.name: problem.code()})
    return fingerprint_with(declaration_digests(problem))


def fingerprint_with(digests: dict[str, str]) -> str:
    """Of heursmith, and of users' declarations that have these digests."""
    parts = [version("heursmith"), sources_digest(Path(__file__).parents[2])]
    parts += [digest for _, digest in sorted(digests.items())]
    return hashlib.sha256(" ".join(parts).encode()).hexdigest()[:16]


@functools.cache
def sources_digest(root: Path) -> str:
    """Read once, since a process goes on with the code that it imported."""
    names = sorted(
        path.relative_to(root).as_posix()
        for folder in DECISIVE_FOLDERS
        for path in (root / folder).rglob("*")
        if path.suffix in SOURCE_SUFFIXES
    )
    digest = hashlib.sha256()
    for name in names:
        # Editors and notebooks leave hidden copies.
        if "/." not in name:
            lines = (root / name).read_bytes().splitlines()
            digest.update(b"\n".join([name.encode(), *lines, b"\0"]))
    return digest.hexdigest()
