"""The TMDSP as the designer sees it."""

from ...components.registry import PERMUTATIONS, Registry, declared_in, general_components
from ..problem import Problem
from .exact import FLEET_MODEL
from .generator import KINDS, fleet_text, generate_fleet
from .plot import plot_load
from .reader import fleet_from_arrays, single_task_from_arrays
from .specification import MULTI_TASK_SPECIFICATION, SINGLE_TASK_SPECIFICATION

PROBLEMS = [
    Problem(
        specification=specification,
        registry=Registry(general_components(*PERMUTATIONS) + declared_in(f"{__package__}")),
        from_arrays=from_arrays,
        kinds=KINDS,
        generate=lambda *shape, load=specification.load: load(generate_fleet(*shape)),
        usual_size=100,
        instance_text=fleet_text,
        suffixes=(".dat",),
        baselines=("default", "brkga", "annealing"),
        plot=plot_load,
        exact=FLEET_MODEL,
    )
    for specification, from_arrays in (
        (MULTI_TASK_SPECIFICATION, fleet_from_arrays),
        (SINGLE_TASK_SPECIFICATION, single_task_from_arrays),
    )
]
