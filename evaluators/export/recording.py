"""Records the results that an exported package's test repeats."""

import contextlib
import gzip
import json
import os
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ...files.errors import InputError
from ...files.text import FilePath
from ...plugins.declaring.sheets import workbook_bytes
from ...problems.problem import Problem
from ...problems.specification import Instance
from ..language.design import Design
from ..running.runtime import Budget
from ..running.solving import solve_instance

RECORDED_SIZE, RECORDED_WORK, RECORDED_SEED = 20, 0.05, 1
# A design's search for long runs is recorded too, unless that takes more work than this.
MOST_RECORDED_WORK = 5
# A longer instance is compressed, so that a review of the package is not spent on numbers.
MOST_PLAIN_LINES = 100
RECORDED_FIELDS = ("objective", "iterations", "solution")


def instance_file(problem: Problem, source: Any) -> tuple[str, bytes]:
    """A name, and the content of a file that gives the instance."""
    instance = problem.specification.load(source)
    if isinstance(source, str | os.PathLike):
        name, content = Path(source).name, Path(source).read_bytes()
    elif (frames := getattr(instance, "frames", None)) is not None:
        name, content = "instance.xlsx", workbook_bytes(frames)
    else:
        suffix = ".json" if problem.shipped_as else problem.suffixes[0]
        name, content = f"instance{suffix}", problem.instance_text(instance).encode()
    is_packed = name.lower().endswith((".gz", ".bz2", ".xlsx"))
    if content.count(b"\n") > MOST_PLAIN_LINES and not is_packed:
        return f"{name}.gz", gzip.compress(content, mtime=0)
    return name, content


def usual_instance(problem: Problem, others: Sequence[FilePath]) -> tuple[str, bytes] | None:
    """A small generated one or, without a generator, the first of the others that serves."""
    for size in (min(RECORDED_SIZE, problem.usual_size), problem.usual_size):
        with contextlib.suppress(InputError):
            return instance_file(problem, problem.generate(problem.kinds[0], size, 0, None))
    for file in others:
        with contextlib.suppress(InputError):
            return instance_file(problem, file)
    return None


def recorded_budgets(problem: Problem, design: Design, instance: Instance) -> list[float]:
    """One for each search that the design may choose for this instance."""
    longer = round(design.values.get("up_to", 0) + RECORDED_WORK, 6)
    first, second = (design.within(Budget(work=w), instance.size) for w in (RECORDED_WORK, longer))
    has_second = first is not second and longer <= MOST_RECORDED_WORK and not problem.python
    return [RECORDED_WORK, *[longer] * has_second]


def recording(problem: Problem, design: Design, name: str, content: bytes) -> dict[str, bytes]:
    """The files beside the test. The runs are made on the very file that the test reads."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, name).write_bytes(content)
        instance = problem.specification.load(Path(folder, name))
    lines = []
    for work in recorded_budgets(problem, design, instance):
        result = solve_instance(
            problem.specification,
            design.search,
            design.text,
            instance,
            RECORDED_SEED,
            Budget(work=work),
        ).as_dict()
        expected = {key: result[key] for key in (*RECORDED_FIELDS, "front") if key in result}
        lines.append(
            json.dumps({"instance": name, "seed": RECORDED_SEED, "work": work, "result": expected})
        )
    return {f"instances/{name}": content, "recorded.jsonl": "\n".join([*lines, ""]).encode()}
