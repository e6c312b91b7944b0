"""Tests of whether designs differ. Tables of gaps have a column for each design."""

import itertools
import math
import warnings
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import stats


def percent_above(costs: Any, best: Any) -> Any:
    return 100 * (costs - best) / np.where(best == 0, 1, np.abs(best))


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


def wilcoxon_tests(gaps: pd.DataFrame) -> pd.DataFrame:
    """Signed-rank tests of all pairs. `difference` is the first's mean gap less the second's."""
    rows = []
    for first, second in itertools.combinations(gaps.columns, 2):
        differences = gaps[first] - gaps[second]
        p = stats.wilcoxon(differences[differences != 0]).pvalue if differences.any() else 1.0
        rows.append((first, second, differences.mean(), float(p)))
    table = pd.DataFrame(rows, columns=["first", "second", "difference", "p"])
    return table.assign(holm_p=holm(table.p))


def t_tests(results: pd.DataFrame) -> pd.DataFrame:
    """Welch's test of each pair of designs on each instance, uncorrected, as in GE-AdEA's Table
    7."""
    rows = []
    for instance, runs in results.groupby("instance", sort=False):
        samples = {name: group.gap.to_numpy() for name, group in runs.groupby("design", sort=False)}
        for (first, a), (second, b) in itertools.combinations(samples.items(), 2):
            p = math.nan
            if len(a) > 1:
                with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
                    p = float(np.nan_to_num(stats.ttest_ind(a, b, equal_var=False).pvalue, nan=1))
            rows.append((instance, first, second, a.mean() - b.mean(), p))
    return pd.DataFrame(rows, columns=["instance", "first", "second", "difference", "p"])
