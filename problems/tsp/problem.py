"""The TSP as the designer sees it."""

from ...components.registry import PERMUTATIONS, Registry, declared_in, general_components
from ...files.tabular.sheet import TABLE_SUFFIXES
from ..problem import Problem
from .formats.arrays import tsp_from_arrays
from .generator import KINDS, generate_tsp, tsplib_text
from .optima import known_optimum
from .plot import plot_tour
from .specification import TSP_SPECIFICATION

TSP = Problem(
    specification=TSP_SPECIFICATION,
    registry=Registry(general_components(*PERMUTATIONS) + declared_in(f"{__package__}")),
    kinds=KINDS,
    generate=generate_tsp,
    usual_size=500,
    baselines=("default", "eax", "sge"),
    instance_text=tsplib_text,
    suffixes=(".tsp", ".atsp", *TABLE_SUFFIXES),
    plot=plot_tour,
    from_arrays=tsp_from_arrays,
    best_known=known_optimum,
)
PROBLEMS = [TSP]
