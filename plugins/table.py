"""The table of problems: the shipped ones, and what users have added."""

import functools
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..components.judging.rounds import Resampled, TradeOff
from ..components.native.frozen import code_digest, digest_of, nested_code
from ..components.registry import PERMUTATIONS, Registry, declared_in, general_components
from ..files.errors import InputError, quoted, suggestion
from ..files.text import read_text
from ..problems.fronts import draw_front
from ..problems.problem import PROBLEMS, Problem, shipped_variants
from .checking.faults import running_plainly
from .compiling.assembly import MOVE_CLASSES
from .compiling.counting import Uncompiled
from .declaring.decisions import Decision
from .declaring.defaults import derived_designs
from .declaring.definition import CustomProblem
from .declaring.grammar import derived_grammar, operator_rules, rules_grammar
from .declaring.instances import CustomInstance
from .declaring.operators import CustomOperator
from .declaring.reading import written_instance
from .declaring.simulations import Simulation
from .loading import (
    PLUGIN_COMPONENTS,
    PLUGIN_PROBLEMS,
    load_installed_plugins,
    plugin_of,
    scope_of,
    take_in_declared,
    transcribed,
)

# A name, or the function under `@problem`.
ProblemName = str | CustomProblem
# The modules and folders of components that serve each encoding.
SHARED_MODULES = ("pricing.neighbours", "pricing.sharing")
CHOICE_MODULES = (
    "pricing.standard_moves",
    "encodings.choices",
    "pricing.conflicts",
    *SHARED_MODULES,
)
ENCODING_MODULES = {
    "order": (
        *PERMUTATIONS,
        "pricing.standard_moves",
        "encodings.orders.positions",
        "encodings.orders.standard_moves",
        "pricing.conflicts",
        *SHARED_MODULES,
    ),
    "keys": ("encodings.keys",),
    "bits": CHOICE_MODULES,
    "choices": CHOICE_MODULES,
    "lists": ("encodings.lists", *SHARED_MODULES),
    "amounts": ("encodings.keys", "encodings.amounts", "pricing.sharing"),
    "decisions": ("encodings.decisions", "pricing.sharing"),
}
# Within `on`, these would act on the whole solution.
WHOLE_SOLUTION_PARTS = ("afresh", "perturb")


def problem_names() -> list[str]:
    load_installed_plugins()
    take_in_declared()
    return [*PROBLEMS, *PLUGIN_PROBLEMS]


def find_problem(name: ProblemName) -> Problem:
    """A variant follows its problem's name after a colon."""
    known = problem_names()
    if isinstance(name, CustomProblem):
        PLUGIN_PROBLEMS[name.name], name = name, name.name
    if not isinstance(name, str):
        raise InputError("a problem is a name, or the function under @problem")
    family = name.lower().partition(":")[0]
    if family not in known:
        raise InputError(f"unknown problem {quoted(name)}; {suggestion(name, known)}")
    custom = PLUGIN_PROBLEMS.get(family)
    variants: dict[str, Any] = (
        {family: custom} if custom else {p.name: p for p in shipped_variants(family)}
    )
    if name.lower() not in variants:
        raise InputError(f"unknown variant {quoted(name)}; {suggestion(name, variants)}")
    found = variants[name.lower()]
    operators = tuple(operator for operator in PLUGIN_COMPONENTS if serves(operator, found))
    declarations: tuple[Any, ...] = (custom, *operators) if custom else operators
    digests = tuple(map(current_digest, declarations))
    return (assembled if custom else extended)(found, operators, digests)


def serves(operator: CustomOperator, problem: Problem | CustomProblem) -> bool:
    if isinstance(problem, Simulation):
        return False
    if operator.problem or operator.kind == "value":
        return operator.problem in (None, problem)
    if isinstance(problem, CustomProblem):
        return problem.encoding == "order"
    return any(known.name == "ox" for known in problem.registry)


def current_digest(item: CustomProblem | CustomOperator) -> str:
    """Of its functions and all that they name, wherever they are stored. If that has changed, as
    when a notebook's constant is set anew, what was compiled for it is dropped."""
    copier, compiled = Uncompiled(), getattr(item, "compiled_functions", item.functions)
    digest = " ".join(
        role + (code_digest(copier(f)) if role in compiled else own_code_digest(f))
        for role, f in sorted(item.functions.items())
    )
    if vars(item).setdefault("digest", digest) != digest:
        vars(item)["digest"] = digest
        item.start_anew()
    return digest


def own_code_digest(function: Any) -> str:
    """What plain Python names is looked up anew at each call, and may be a whole library."""
    codes = nested_code(getattr(function, "py_func", function).__code__)
    return digest_of([(code.co_code, code.co_names) for code in codes])


def declaration_key(item: CustomProblem | CustomOperator) -> str:
    return f"{getattr(item, 'kind', 'problem')} {item.name}"


def declaration_digests(problem: Problem) -> dict[str, str]:
    return {declaration_key(item): item.digest for item in problem.declarations}


def digests_on_workers(problem: Problem) -> dict[str, str]:
    """They get a transcript of what is in no plugin. Python compiles the same function to other
    bytecode there, where imports stand beside it and no other function is around it."""
    loose = [item for item in problem.declarations if not plugin_of(item)]
    digests = declaration_digests(problem)
    for item in transcribed(loose) if loose else ():
        if (key := declaration_key(item)) in digests:
            digests[key] = current_digest(item)
    return digests


@functools.cache
def extended(problem: Problem, operators: tuple[CustomOperator, ...], digests: Any) -> Problem:
    rules = operator_rules(operators)
    return replace(
        problem,
        registry=Registry([*problem.registry, *(operator.component for operator in operators)]),
        declarations=operators,
        own_grammar=rules and f"%include {problem.home}\n{rules}",
    )


@functools.lru_cache(maxsize=64)
def assembled(
    custom: CustomProblem, operators: tuple[CustomOperator, ...], digests: Any
) -> Problem:
    def generate(kind: str, size: int, seed: int, machines: int | None) -> CustomInstance:
        if custom.generate is None:
            raise InputError(f"{custom.name} has no generator, so instances must be given")
        with running_plainly(custom.generate):
            data = custom.generate(size, seed)
        return custom.load(data, f"random{size}-{seed}")

    components = components_for(custom)
    designs = stored_designs(custom) | custom.designs
    problem = Problem(
        specification=custom.specification,
        registry=Registry([*components, *(operator.component for operator in operators)]),
        kinds=("random",),
        generate=generate,
        usual_size=custom.usual_size,
        instance_text=functools.partial(written_instance, custom),
        suffixes=(),
        baselines=tuple(designs) or ("default",),
        shipped_as={"order": "permutation", "keys": "random-keys"}.get(
            custom.encoding, custom.encoding
        ),
        own_designs=derived_designs(custom, operators) | designs,
        declarations=(custom, *operators),
        own_grammar=derived_grammar(custom, operators),
        own_rules=rules_grammar(custom, operators),
        plot=functools.partial(draw_front, custom.objectives) if custom.traded else None,
        wrappers=("trade_off",) * custom.traded + ("resampled",) * bool(custom.replications),
    )
    values = [operator.component for operator in operators if operator.kind == "value"]
    for key, decision in custom.decisions.items():
        own = encoding_components(decision, custom.constrained)
        own = [component for component in own if component.name not in WHOLE_SOLUTION_PARTS]
        problem.decisions[key] = replace(problem, registry=Registry([*own, *values]))
    return problem


def stored_designs(custom: CustomProblem) -> dict[str, str]:
    """Those in designs/PROBLEM/ beside its file."""
    file = scope_of(custom).get("__file__")
    found = Path(file).parent.glob(f"designs/{custom.name}/*.design") if file else ()
    return {path.stem.lower(): read_text(path) for path in sorted(found)}


def components_for(custom: CustomProblem) -> list[Any]:
    if isinstance(custom, Simulation):
        return [custom.component]
    rounds = [TradeOff] * custom.traded + [Resampled] * bool(custom.replications)
    return [*encoding_components(custom, custom.constrained), *rounds]


def encoding_components(decision: Decision, constrained: bool) -> list[Any]:
    modules = [*ENCODING_MODULES[decision.encoding], *["encodings.grids"] * decision.grid]
    modules += ["encodings.orders.precedence"] * bool(decision.precedence)
    components = general_components(*modules)
    if decision.encoding in ("bits", "choices"):
        moves = {"flip", "reassign"} - {move.name for move in MOVE_CLASSES[decision.encoding]}
        components = [component for component in components if component.name not in moves]
    if constrained:
        components += declared_in("heursmith.components.pricing.penalty")
    return components
