"""Designs against each other, on the same instances and seeds."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .significance import friedman, percent_above, t_tests, wilcoxon_tests

# Below this, no Wilcoxon test over instances could reach 5%, so runs are paired instead.
ENOUGH_INSTANCES = 6


@dataclass(frozen=True)
class Comparison:
    """Gaps are in percent above the best known value or, if there is none, the best found here.
    Where that is 0, they are in percent of the worst. An `infeasible` run has no objective and no
    gap; it is counted, and ranks behind every feasible one.

    Attributes:
        results: A row for each run.
        by_instance: The mean and best of each design on each instance.
        summary: Each design's mean gap, best gap and mean rank, the best first.
        unit: Whether ranks and rank tests pair "instances" or "runs".
        friedman_p: The p-value that all designs rank alike.
        wilcoxon: Tests of all pairs, with Holm's correction.
        t_tests: Welch's test of each pair on each instance.
    """

    results: pd.DataFrame
    by_instance: pd.DataFrame
    summary: pd.DataFrame
    unit: str
    friedman_p: float | None
    wilcoxon: pd.DataFrame
    t_tests: pd.DataFrame

    def as_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {"format": 1} | {
            name: value.astype(object).where(value.notna(), None).to_dict("records")
            if isinstance(value, pd.DataFrame)
            else value
            for name, value in vars(self).items()
        }


def analysed(rows: list[tuple[Any, ...]], sign: int = 1) -> Comparison:
    columns = ["design", "instance", "seed", "objective", "work", "seconds", "best_known"]
    results = pd.DataFrame(rows, columns=columns).astype({"best_known": float})
    results["infeasible"] = np.isinf(results.objective)
    results["objective"] = results.objective.mask(results.infeasible)
    costs = sign * results.objective
    alike = costs.groupby(results.instance)
    reference = np.fmin(sign * results.best_known, alike.transform("min"))
    results.insert(len(columns), "gap", percent_above(costs, reference, alike.transform("max")))
    by_instance = results.groupby(["instance", "design"], sort=False, as_index=False).agg(
        mean_objective=("objective", "mean"),
        mean_gap=("gap", "mean"),
        best_gap=("gap", "min"),
        infeasible=("infeasible", "sum"),
    )
    unit = "instances" if results.instance.nunique() >= ENOUGH_INSTANCES else "runs"
    index = ["instance"] if unit == "instances" else ["instance", "seed"]
    # One infeasible run outweighs any gaps that the other runs on its instance may have.
    penalty = (1 + results.gap.fillna(0).max()) * results.seed.nunique()
    means = results.assign(standing=results.gap.fillna(penalty)).groupby(
        [*index, "design"], sort=False
    )
    gaps, standings = (
        means[name].mean().unstack()[results.design.unique()].round(12)
        for name in ("gap", "standing")
    )
    designs = by_instance.groupby("design", sort=False)
    summary = designs[["mean_gap", "best_gap"]].mean()
    summary["mean_rank"] = standings.rank(axis=1).mean()
    summary["infeasible"] = designs.infeasible.sum()
    summary = summary.sort_values(["mean_rank", "mean_gap"]).reset_index()
    tests = friedman(standings), wilcoxon_tests(standings, gaps), t_tests(results)
    return Comparison(results, by_instance, summary, unit, *tests)
