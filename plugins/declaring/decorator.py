"""`@problem`: checks what a user declares."""

import keyword
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ...files.arguments import checked_number
from ...files.errors import InputError
from .decisions import Decision, NameSource, decision
from .declaration import DECLARED, UserFunction
from .definition import CustomProblem

MOST_OBJECTIVES = 8
USUAL_REPLICATIONS = 100
# A solution has these keys besides those of its decisions.
RESERVED_KEYS = ("named", "front", "objectives", "solution")


def problem(
    name: str,
    *,
    data: type | None = None,
    size: Callable[[Any], Any] | int | None = None,
    read: Callable[..., Any] | None = None,
    encoding: str = "permutation",
    choices: Callable[[Any], int] | int | None = None,
    lists: Callable[[Any], int] | int | None = None,
    optional: bool = False,
    total: str = "sum",
    maximise: bool | Sequence[str] = False,
    constrained: bool = False,
    work: Callable[[Any], float] | None = None,
    generate: Callable[[int, int], Any] | None = None,
    usual_size: int = 50,
    designs: Mapping[str, str] | None = None,
    constraints: Sequence[str] = (),
    allowed: Callable[[Any], Any] | None = None,
    precedence: Callable[[Any], Any] | None = None,
    bounds: Any = None,
    whole: Callable[[Any], Any] | Sequence[bool] | bool = False,
    decisions: Mapping[str, Decision] | None = None,
    objectives: Sequence[str] = (),
    ranked: bool = False,
    reference: Callable[[Any], Any] | Sequence[float] | None = None,
    python: bool = False,
    evaluations: int | None = None,
    noisy: bool = False,
    replications: int = USUAL_REPLICATIONS,
    read_tables: Callable[..., Any] | None = None,
    names: NameSource = None,
    choice_names: NameSource = None,
    list_names: NameSource = None,
    column_names: NameSource = None,
) -> Callable[[UserFunction], CustomProblem]:
    """Declares the decorated `objective(data, solution)` as a problem.

    Args:
        name: What commands call it.
        data: A NamedTuple that holds an instance. In plain Python it may be left out, and an
            instance is then any object.
        size: Counts the elements of a `data`; of a grid, gives its rows and its columns. It may
            follow from `names` or `bounds`.
        read: Makes a `data` of a file's text, or a list of several. Further arguments are the
            instance's parameters.
        encoding: What a solution is: "order" (or "permutation"), "keys", "bits", "choices",
            "grid", "lists" or "amounts".
        choices: How many an element has: a number, or a function of the data.
        lists: How many there are, likewise. Without it, their number is free.
        optional: Whether an element may be in no list.
        total: How the costs of lists make the objective: "sum", or "max" ("min" if maximised).
        maximise: Whether more is better; or the names of the objectives of which it is.
        constrained: Whether every function for a cost returns an excess with it. An excess above
            0 violates the constraints, and one below 0 is room to spare.
        work: The nanoseconds that the objective takes, in place of those that are counted.
        generate: Makes random data, or tables, of a size and a seed.
        usual_size: Of generated instances.
        designs: Named design texts, which become a study's baselines.
        constraints: Names. Every function for a cost then returns a violation for each with it.
        allowed: Gives, of the data, whether each element or cell may take each choice.
        precedence: Gives, of the data, pairs of elements that an order must keep in that order.
        bounds: The least and the greatest amounts, as numbers or arrays; or a function of the data.
        whole: Whether amounts are whole numbers: for all, for each, or by a function of the data.
        decisions: In place of one encoding, a `decision` for each name.
        objectives: Names. The objective then returns a number for each, before any violations.
        ranked: Whether an objective counts only where those before it tie. Otherwise they are
            traded off, and the result is a front.
        reference: The worst value of interest in each objective, up to which a front's hypervolume
            is measured; or a function of the data.
        python: Whether the objective runs as plain Python, and is not compiled.
        evaluations: The budget of a run that is given none.
        noisy: Whether the objective takes a seed, as its third argument.
        replications: The fresh seeds on which a noisy result is estimated.
        read_tables: Like `read`, of a dict that has a DataFrame for each sheet.
        names: Those of the elements, or of a grid's rows: a list, or a function of the data.
        choice_names: Those of the choices, likewise.
        list_names: Those of the lists.
        column_names: Those of a grid's columns.
    """
    given = locals()
    shape = {key: given[key] for key in decision.__kwdefaults__ or ()}
    if not re.fullmatch(r"[a-z][a-z0-9_-]*", name):
        raise InputError(f"{name!r} is not a lower-case name")
    if decisions is not None:
        check_decisions(decisions, shape | {"encoding": encoding != "permutation"})
    own = Decision(encoding="decisions") if decisions else decision(encoding, **shape)
    violations = different_names("constraints", constraints, '["capacity", "time"]')
    goals = different_names("objectives", objectives, '["cost", "lateness"]')
    signs = objective_signs(goals, maximise)
    if own.encoding != "lists" and total != "sum":
        raise InputError('lists=, optional= and total= go with the encoding "lists"')
    if total not in ("sum", "min" if maximise else "max"):
        raise InputError('total is "sum", or for the worst list "max", or "min" if maximised')
    if (ranked or reference is not None) and (len(goals) < 2 or (ranked and reference is not None)):
        raise InputError("ranked= and reference= go with several objectives, and not together")
    for key in set(goals) & set(decisions or [own.encoding]):
        raise InputError(f"{key!r} names both an objective and a decision; rename one")
    if read and read_tables:
        raise InputError("give read= for text or read_tables= for tables, not both")
    checked_number("replications", replications, int, 10, 10**6)
    checked_number("evaluations", 1 if evaluations is None else evaluations, int, 1, 10**12)

    def declare(function: UserFunction) -> CustomProblem:
        declared = CustomProblem(
            **vars(own),
            name=name,
            data=data,
            signs=signs,
            constrained=constrained or bool(violations),
            read=read,
            read_tables=read_tables,
            work=work,
            generate=generate,
            usual_size=usual_size,
            designs=dict(designs or {}),
            total=total,
            constraints=violations,
            decisions=dict(decisions or {}),
            objectives=goals if len(goals) > 1 else (),
            ranked=ranked,
            reference=reference,
            python=python,
            replications=replications if noisy else 0,
            evaluations=evaluations,
        )
        declared.declare("objective", function, (), "data, solution" + ", seed" * bool(noisy))
        DECLARED.append(declared)
        return declared

    return declare


def different_names(argument: str, given: Any, example: str) -> tuple[str, ...]:
    names: tuple[Any, ...] = tuple(given) if isinstance(given, list | tuple) else (None,)
    if not all(isinstance(own, str) and own for own in names) or len(set(names)) < len(names):
        raise InputError(f"{argument}= takes different names, as in {example}")
    return names


def objective_signs(names: tuple[str, ...], maximise: Any) -> tuple[int, ...]:
    if len(names) > MOST_OBJECTIVES:
        raise InputError(f"a problem has at most {MOST_OBJECTIVES} objectives")
    if not isinstance(maximise, list | tuple | set | str):
        return (-1 if maximise else 1,) * max(1, len(names))
    chosen = {maximise} if isinstance(maximise, str) else set(maximise)
    if not names or chosen - set(names):
        raise InputError("maximise= is True, False, or names among those of objectives=")
    return tuple(-1 if name in chosen else 1 for name in names)


def check_decisions(decisions: Any, shape: dict[str, Any]) -> None:
    is_dict = isinstance(decisions, Mapping) and decisions
    if not is_dict or not all(type(own) is Decision for own in decisions.values()):
        raise InputError('decisions= takes a dict, as in {"jobs": decision("order", size=...)}')
    for key in decisions:
        is_word = isinstance(key, str) and re.fullmatch(r"[a-z][a-z0-9_]*", key)
        if not is_word or keyword.iskeyword(key) or key in RESERVED_KEYS:
            raise InputError(f"{key!r} cannot name a decision: use another lower-case word")
    for key, value in shape.items():
        if value is not None and value is not False:
            raise InputError(f"with decisions=, {key}= belongs inside each decision(...)")
