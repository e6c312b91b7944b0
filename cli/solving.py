"""The commands that work on one instance or one design.

Each imports what it needs when it runs, so that `--help` need not wait for numba.
"""

import os
import sys
from pathlib import Path
from typing import Annotated, Any

from cyclopts import Parameter

from .flags import Parameters
from .output import print_json, print_table, say


def solve(
    problem: str,
    file: Path,
    /,
    *,
    instance: str | None = None,
    layout: str | None = None,
    columns: str | None = None,
    parameters: Parameters = None,
    design: str | None = None,
    time: float | None = None,
    work: float | None = None,
    iterations: int | None = None,
    evaluations: int | None = None,
    seed: int = 0,
    start_from: Annotated[Path | None, Parameter(name="--from")] = None,
    workers: int = 1,
    target: float | None = None,
    out: Path | None = None,
    plot: Path | None = None,
    exact: bool = False,
    profile: bool = False,
    json: bool = False,
) -> int:
    """Solve an instance. Exits with 1 if no feasible solution is found.

    Args:
        problem: The problem, such as tsp.
        file: The instance.
        instance: Which of the file's instances, by its name or its number from 1.
        layout: The file's layout, if it fits more than one.
        columns: What a table's columns are for, such as job=Order,machine=Resource,time=Minutes.
        parameters: A parameter of a plugin's instance, such as colours=28. It may be repeated.
        design: A named design, a file or design text. By default, the best shipped one.
        time: Search for this many seconds.
        work: A budget that repeats exactly; a unit is about a second. The default budget is 5.
        iterations: Iterations of the outer search; generations, for an EA.
        evaluations: A budget of calls of a plugin's objective, for each run.
        seed: Seeds the run.
        start_from: Go on from this earlier result or solution. The new one is never worse.
        workers: Searches that run side by side, each on a core. The best one counts. For an
            objective in plain Python, processes that evaluate for one search.
        target: Stop once the objective is this good.
        out: Write the solution here, as .json or in the problem's own format.
        plot: Draw the solution, or the front, into this .png, .svg or .pdf file.
        exact: Go on with CP-SAT, on all cores, for a bound or a proof. The default time is 60.
        profile: Show where the time of a plugin's problem went, and what would make it faster.
        json: Print the result as one JSON object.
    """
    from ..calls import solving
    from ..evaluators.export.presenting import (
        check_output,
        kept_result,
        print_reading,
        write_result,
    )
    from ..evaluators.language.sources import load_design
    from ..evaluators.running.notices import best_so_far_line, compile_notice
    from ..evaluators.running.results import Interrupted, ObjectiveError
    from ..evaluators.running.runtime import Budget, checked_budget
    from ..plugins.table import find_problem
    from ..reports import plots

    found, status = find_problem(problem), 0
    if out:
        check_output(found.specification, out)
    if plot:
        plots.check_plot(found, plot)
    loaded = found.specification.load(file, instance, layout, columns, parameters)
    # Nothing is printed before all the input has passed.
    checked_budget(found.specification, Budget(time, work, iterations, evaluations))
    design = load_design(found, design).text
    print_reading(loaded, json)
    try:
        with compile_notice(), best_so_far_line() as callback:
            result = solving.solve(
                problem,
                loaded,
                design,
                seed=seed,
                time=time,
                work=work,
                iterations=iterations,
                evaluations=evaluations,
                exact=exact,
                profile=profile,
                start_from=start_from,
                workers=workers,
                target=target,
                callback=None if exact else callback,
            )
    except Interrupted as stop:
        result, status = stop.result, 130
    except ObjectiveError as error:
        result, status = kept_result(error), 2
    try:
        if out:
            write_result(found.specification, loaded, result, out)
        if plot:
            plots.write_plot(found, loaded, result, plot)
    finally:
        print_result(result, solving.known_gap(found, loaded, result.objective), json)
    return status or int(not result.feasible)


def print_result(result: Any, gap: float | None, json: bool) -> None:
    from ..evaluators.export.presenting import effort_text, figures_text, front_lines
    from ..plugins.checking.profile import profile_lines

    if json:
        print_json(result.as_dict() | ({} if gap is None else {"gap": gap}))
    else:
        above = "" if gap is None else f", {gap:.2f}% above the best known"
        say(f"{result.instance}: {figures_text(result)}{above}")
        for line in front_lines(result):
            say(line)
        say(f"{effort_text(result)}, {result.seconds:.2f} s")
        for line in profile_lines(result.profile) if result.profile else ():
            say(line)
    if result.bound is not None and not json:
        say(
            "Proved optimal."
            if result.optimal
            else f"Not proved optimal; the bound is {result.bound}."
        )


def export(
    problem: str,
    /,
    *,
    design: str | None = None,
    out: Path | None = None,
    package: Path | None = None,
    record: Path | None = None,
    plain: bool = False,
    arrays: bool = False,
) -> None:
    """Write a design as one Python module, or as a package, that needs only numpy and numba.

    Args:
        problem: The problem, such as tsp.
        design: A named design, a file or design text. By default, the best shipped one.
        out: The module to write. By default, solver.py.
        package: In its place, a folder to write, which pip installs under the folder's name.
        record: The instance on which the package's test repeats a result. By default, a generated
            one.
        plain: Write only the design's formulas, as functions that need nothing but math.
        arrays: Leave out the file readers and the command line.
    """
    from ..calls import exporting
    from ..evaluators.export.package import module_name
    from ..evaluators.running.notices import compile_notice

    file = out or exporting.USUAL_FILE
    with compile_notice():
        written = exporting.export(
            problem, design, file, package=package, record=record, plain=plain, arrays=arrays
        )
    say(f"Wrote {written}")
    if package:
        # A bare name would send pip to its index.
        place = written if written.is_absolute() else os.path.join(os.curdir, written)  # noqa: PTH118
        say(f"Install it with `pip install {place}`, and run `python -m {module_name(package)}`.")


def check(
    problem: str,
    file: Path,
    result: Path,
    /,
    *,
    instance: str | None = None,
    layout: str | None = None,
    columns: str | None = None,
    parameters: Parameters = None,
    json: bool = False,
) -> int:
    """Check a solution and its objective. Exits with 1 if either is wrong.

    Args:
        problem: The problem, such as tsp.
        file: The instance.
        result: What `solve --json` printed, or a solution file.
        instance: Which of the file's instances, by its name or its number from 1.
        layout: The file's layout, if it fits more than one.
        columns: What a table's columns are for, such as job=Order,machine=Resource,time=Minutes.
        parameters: A parameter of a plugin's instance, such as colours=28. It may be repeated.
        json: Print the verdict as one JSON object.
    """
    from ..calls import solving
    from ..evaluators.export.presenting import print_notes
    from ..plugins.table import find_problem
    from ..problems.specification import InfeasibleError

    loaded = solving.read(
        problem, file, pick=instance, layout=layout, columns=columns, parameters=parameters
    )
    print_notes(loaded)
    try:
        objective = solving.check(problem, loaded, result)
    except InfeasibleError as error:
        if json:
            named = {"broken": broken} if (broken := getattr(error, "broken", None)) else {}
            print_json({"feasible": False, "cause": str(error), **named})
        else:
            say(f"infeasible: {error}")
        return 1
    gap = solving.known_gap(find_problem(problem), loaded, objective)
    if json:
        print_json({"feasible": True, "objective": objective, "gap": gap})
    else:
        above = "" if gap is None else f", {gap:.2f}% above the best known"
        figure = (
            "hypervolume" if find_problem(problem).wrappers[:1] == ("trade_off",) else "objective"
        )
        say(f"feasible, {figure} {objective}{above}")
    return 0


def generate(
    problem: str,
    /,
    *,
    size: int | None = None,
    machines: int | None = None,
    kind: str | None = None,
    base: Path | None = None,
    seed: int = 0,
    count: int | None = None,
    out: Path | None = None,
) -> None:
    """Make random instances.

    Args:
        problem: The problem, such as tsp.
        size: How many cities or jobs.
        machines: How many machines. By default it follows from the size.
        kind: The family of instances, such as uniform or clustered.
        base: Add random release or due dates to this instance instead.
        seed: Seeds the first instance; further ones count up from it.
        count: Write this many instances into the folder given by --out.
        out: The file to write. Without it, the instance is printed.
    """
    from ..calls import solving
    from ..files.atomic import write_bytes, write_text
    from ..files.errors import InputError
    from ..plugins.declaring.sheets import workbook_bytes
    from ..plugins.table import find_problem

    found = find_problem(problem)
    if count is not None and (count < 1 or out is None):
        raise InputError("--count must be at least 1, and needs a folder as --out")
    for offset in range(count or 1):
        instance = solving.generate(
            problem, size=size, machines=machines, kind=kind, base=base, seed=seed + offset
        )
        if out is None:
            sys.stdout.write(found.instance_text(instance))
            continue
        frames = getattr(instance, "frames", None)
        own = ".json" if frames is None else ".xlsx"
        name = instance.name + (own if found.shipped_as else "".join(found.suffixes[:1]))
        path = out / name if count or out.is_dir() else out
        if frames is not None and path.suffix.lower() == ".xlsx":
            write_bytes(path, workbook_bytes(frames))
        else:
            write_text(path, found.instance_text(instance))
        say(f"Wrote {path}")


def components(
    problem: str | None = None, /, *, json: bool = False, markdown: bool = False
) -> None:
    """List what designs are made of, and the named designs.

    Args:
        problem: List only what this problem offers.
        json: Print the catalogue as one JSON object.
        markdown: Print the catalogue as a Markdown page.
    """
    from ..authoring.catalogue import catalogue_entries, catalogue_page, scope_texts
    from ..evaluators.language.sources import design_names
    from ..plugins.table import find_problem, problem_names

    entries = catalogue_entries(problem)
    names = {
        name: design_names(find_problem(name))
        for name in ([problem] if problem else problem_names())
    }
    if json:
        print_json({"components": entries, "designs": names})
        return
    if markdown:
        say(catalogue_page(entries))
        return
    rows = []
    for entry, scope in zip(entries, scope_texts(entries), strict=True):
        citation = f" [{entry['citation']}]" if entry["citation"] else ""
        rows.append((entry["kind"], entry["name"], f"{entry['help']}{citation} {scope}".strip()))
        for p in entry["parameters"]:
            default = "required" if p["default"] is None else f"default {p['default']}"
            rows.append(("", f"  {p['name']}=", f"{p['help']} ({p['takes']}; {default})"))
    print_table(("kind", "name", "what it does"), rows)
    for name, designs in names.items():
        say(f"\nNamed designs for {name}: {', '.join(designs)}")
