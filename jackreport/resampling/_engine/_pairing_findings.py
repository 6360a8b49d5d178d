"""Doubts about which rows go together."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtr

from jackreport._errors import InputError
from jackreport._options import spelled
from jackreport._results import Finding, Severity
from jackreport._types import FloatArray, IntArray
from jackreport.resampling._engine._problem import Problem
from jackreport.stats import Custom, Dataset

_FEWEST_PAIRS = 3
_ALIKE, _FALSE_ALARMS = 0.5, 0.001  # the least correlation, and its one-sided p-value


def misaligned(data: Dataset, labels: Mapping[str, Any]) -> Iterator[Finding]:
    """Rows are matched by position, where pandas would match them by their index."""
    if not data.paired:
        return
    parts = {f"sample {number + 1}": part for number, part in enumerate(data.arguments)}
    parts |= {f"the {role} labels": given for role, given in labels.items()}
    indexes = [
        (f'"{part.name}"' if isinstance(part, pd.Series) and part.name else name, part.index)
        for name, part in parts.items()
        if isinstance(part, pd.Series | pd.DataFrame)
    ]
    for name, index in indexes[1:]:
        first_name, first = indexes[0]
        if (row := _first_displaced(first, index)) is not None:
            yield Finding(
                "indexes_disagree",
                "warning",
                f"The indexes of {first_name} and {name} disagree. Rows are matched by position, "
                f"so index {first[row]} of the one was put with index {index[row]} of the other.",
                "To match them by index, put them in one table first, with "
                "pd.concat([a, b], axis=1). If they are in the right order, pass plain arrays.",
            )


def _first_displaced(one: pd.Index, other: pd.Index) -> int | None:
    """Indexes with no label in common, as of two parts of one table, contradict nothing."""
    if one.equals(other):
        return None
    one, other = one.to_flat_index().astype(object), other.to_flat_index().astype(object)
    displaced = (one.to_numpy() != other.to_numpy()) & one.isin(other)
    return int(displaced.argmax()) if displaced.any() else None


def forgotten_pairing(problem: Problem) -> Iterator[Finding]:
    """Samples of one length that are taken as independent, though they behave as pairs."""
    sizes = problem.data.sizes
    alike = len(sizes) > 1 and len(set(sizes)) == 1 and sizes[0] >= _FEWEST_PAIRS
    if not alike or problem.clusters is not None or "count" in problem.settings:
        return
    severity: Severity = "warning"
    is_function = isinstance(problem.statistic, Custom)
    if is_function and _reads_rows_side_by_side(problem):
        sign, severity = "the statistic changes when one of them is put in another order", "severe"
    elif (correlation := _row_by_row_correlation(problem)) is not None:
        sign = f"they rise and fall together from row to row (correlation {correlation:.2f})"
    elif is_function and _needs_equal_lengths(problem):
        sign = "the statistic fails unless they are"
    else:
        return
    yield Finding(
        "probably_paired",
        severity,
        f"The samples were treated as independent, but they look paired: they are equally long, "
        f"and {sign}.",
        f"If each row is one subject, keep its values together with {spelled('paired', True)}.",
    )


def _on_rows(problem: Problem, first: IntArray, others: IntArray) -> FloatArray:
    """The statistic on these rows of the first sample, and those of each of the others."""
    rows = [first, *(start + others for start in problem.data.starts[1:-1])]
    with np.errstate(all="ignore"):
        try:
            return problem.evaluator.on_rows(np.concatenate(rows))
        except InputError:  # it gave another number of values
            return np.full(len(problem.evaluator.terms), np.nan)


def _reads_rows_side_by_side(problem: Problem) -> bool:
    """Whether reordering one sample moves the statistic, and reordering all alike does not."""
    rows, estimate = np.arange(problem.data.sizes[0]), problem.evaluator.estimate
    mixed, half = np.random.default_rng(0).permutation(rows), np.maximum(rows, len(rows) // 2)
    alone, together, real = (
        np.abs(_on_rows(problem, *order) - estimate)
        for order in ((mixed, rows), (mixed, mixed), (half, half))
    )
    # The order of a sum moves its last digits, so compare with a real change to the data.
    return bool(((alone > 1000 * together) & (alone > 1e-4 * np.nan_to_num(real))).any())


def _needs_equal_lengths(problem: Problem) -> bool:
    rows = np.arange(problem.data.sizes[0])
    uneven, even = _on_rows(problem, rows[1:], rows), _on_rows(problem, rows[1:], rows[1:])
    return bool(np.isnan(uneven).all() and not np.isnan(even).all())


def _row_by_row_correlation(problem: Problem) -> float | None:
    """That of two samples, if it is high and neither chance nor sorting explains it."""
    try:
        samples = [column.values for column in problem.data.columns]
    except InputError:  # not all numbers
        return None
    if len(samples) != 2 or problem.strata is not None or _are_grouped(samples):
        return None
    with np.errstate(all="ignore"):
        correlation, df = np.asarray(np.corrcoef(samples))[0, 1], len(samples[0]) - 2
        t = correlation * np.sqrt(df / (1 - correlation**2))
        # Samples that are both listed by dose or by date share a trend, but not each step.
        of_steps = np.asarray(np.corrcoef(np.diff(samples)))[0, 1]
    alike = correlation > _ALIKE and of_steps > _ALIKE
    return float(correlation) if alike and stdtr(df, -t) < _FALSE_ALARMS else None


def _are_grouped(samples: Sequence[FloatArray]) -> bool:
    """Whether both are sorted, or list equal values together as an expanded tally does."""

    def grouped(values: FloatArray) -> bool:
        steps = np.diff(values)
        runs = np.count_nonzero(steps) + 1
        tally = 2 * runs <= len(values) and runs == len(pd.unique(values))
        return bool(tally or (steps >= 0).all() or (steps <= 0).all())

    return all(map(grouped, samples))
