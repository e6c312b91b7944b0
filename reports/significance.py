"""Tests of whether designs differ. Tables of gaps have a column for each design."""

import itertools
import math
import warnings
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import stats


def percent_above(costs: Any, best: Any, worst: Any) -> Any:
    """Nothing is a percentage of 0, so where that is the best, it is of the worst."""
    scale = np.abs(np.where(best == 0, worst, best))
    return 100 * (costs - best) / np.where(scale == 0, 1, scale)


def friedman(gaps: pd.DataFrame) -> float | None:
    """The p-value that all designs rank alike. The test needs three designs and two rows."""
    if gaps.shape[1] < 3 or len(gaps) < 2:
        return None
    if (gaps.nunique(axis=1) == 1).all():
        return 1.0
    return float(stats.friedmanchisquare(*gaps.to_numpy().T).pvalue)


def holm(p_values: ArrayLike) -> NDArray[np.float64]:
    values = np.asarray(p_values, np.float64)
    order = np.argsort(values)
    adjusted = np.empty(len(values))
    adjusted[order] = np.maximum.accumulate(values[order] * np.arange(len(values), 0, -1))
    return np.minimum(adjusted, 1)


def wilcoxon_tests(standings: pd.DataFrame, gaps: pd.DataFrame) -> pd.DataFrame:
    """Signed-rank tests of all pairs, on gaps that hold a penalty for each infeasible run.
    `difference` is the first's mean gap less the second's, where both have one."""
    rows = []
    for first, second in itertools.combinations(gaps.columns, 2):
        differences = standings[first] - standings[second]
        p = stats.wilcoxon(differences[differences != 0]).pvalue if differences.any() else 1.0
        rows.append((first, second, (gaps[first] - gaps[second]).mean(), float(p)))
    table = pd.DataFrame(rows, columns=["first", "second", "difference", "p"])
    return table.assign(holm_p=holm(table.p))


def t_tests(results: pd.DataFrame) -> pd.DataFrame:
    """Welch's test of each pair of designs on each instance, uncorrected, as in GE-AdEA's Table
    7. A design with an infeasible run there has none."""
    rows = []
    for instance, runs in results.groupby("instance", sort=False):
        samples = {name: group.gap.to_numpy() for name, group in runs.groupby("design", sort=False)}
        for (first, a), (second, b) in itertools.combinations(samples.items(), 2):
            p, difference = math.nan, a.mean() - b.mean()
            if len(a) > 1 and not math.isnan(difference):
                with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
                    p = float(np.nan_to_num(stats.ttest_ind(a, b, equal_var=False).pvalue, nan=1))
            rows.append((instance, first, second, difference, p))
    return pd.DataFrame(rows, columns=["instance", "first", "second", "difference", "p"])
