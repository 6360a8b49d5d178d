"""Doubts that leave-out values raise."""

from collections.abc import Iterator

import numpy as np
from scipy.special import ndtri

from jackreport._results import Finding, capitalized
from jackreport._types import FloatArray
from jackreport.resampling._bootstrap._bootstrap_findings import undefined_term
from jackreport.resampling._engine._leave_out_math import Summary, is_flat, root_sum_of_squares
from jackreport.resampling._jackknife._jackknife_result import Deleted

_FEW_BLOCKS = 20
_LEAST_SHARE = 0.25  # of the variance, for one unit to count as outsized
_FALSE_ALARMS = 0.002


def diagnose(
    terms: tuple[str, ...],
    estimate: FloatArray,
    values: FloatArray,
    summary: Summary,
    deleted: Deleted,
    smooth: bool,
) -> Iterator[Finding]:
    word, count = deleted.word, len(values)
    if word in ("block", "group") and count < _FEW_BLOCKS:
        yield Finding(
            "few_blocks",
            "warning",
            f"There are only {count} {word}s, so the standard error is itself uncertain by about "
            f"{1 / np.sqrt(2 * (count - 1)):.0%}.",
            f'Use the "t" interval, which allows for that, or more {word}s.',
            concerns=("jackknife",),
        )
    errors = root_sum_of_squares(summary.spread)
    for j, name in enumerate(terms):
        if not np.isfinite(estimate[j]):
            yield undefined_term(name)
            continue
        column, failed = values[:, j], np.isnan(values[:, j])
        if failed.any():
            yield _failures(failed, deleted, name)
            column = column[~failed]
        individuals = len(column) if deleted.counts is None else int(deleted.counts.sum())
        if min(individuals, 2 * len(column)) < 2:
            continue
        if errors[j] == 0 or is_flat(column - column[0], estimate[j]):
            yield _flat(word, name)
        elif not smooth:
            yield _not_smooth(name)
        elif individuals > 3:
            shares = (summary.spread[:, j] / errors[j]) ** 2
            if deleted.counts is not None:  # the individuals of a cell are twins
                shares = np.where(deleted.counts == 1, shares, 0)
            unit = int(shares.argmax())
            if shares[unit] > _outsized_share(individuals) and not _has_twin(shares, unit):
                shift = (values[unit, j] - estimate[j]) / errors[j]
                yield _influential(deleted, unit, shares[unit], shift, name)


def _outsized_share(count: int) -> float:
    """More of the variance than the most extreme of so many normal values would hold."""
    extreme = ndtri(_FALSE_ALARMS / (2 * count)) ** 2
    return max(_LEAST_SHARE, (1 - 1 / count) * -np.expm1(-extreme / max(count - 2, 1)))


def _has_twin(shares: FloatArray, unit: int) -> bool:
    """Equal rows, such as the rare value of a yes-or-no column, are no slip of the pen."""
    return bool(np.isclose(shares, shares[unit], rtol=1e-9, atol=0).sum() > 1)


def _influential(deleted: Deleted, unit: int, share: float, shift: float, term: str) -> Finding:
    name = deleted.describe(unit)
    name = name if name.startswith(deleted.word) else f"the {deleted.word} with {name}"
    return Finding(
        f"influential_{deleted.word}",
        "warning",
        f"{capitalized(name)} has an outsized influence. Leaving it out "
        f"{'raises' if shift > 0 else 'lowers'} the estimate by {abs(shift):.2f} standard errors, "
        f"and it alone accounts for {share:.0%} of the variance.",
        "Check it for a typing or measuring error. If it is real, keep it, and report the result "
        "both with and without it.",
        term,
    )


def _failures(failed: np.ndarray, deleted: Deleted, term: str) -> Finding:
    if failed.all():
        said = f"The statistic fails whichever {deleted.word} is left out, so the jackknife has "
        said += "no standard error."
        advice = "Check whether it needs a fixed number of rows, or samples of equal length."
        return Finding("failed_deletions", "severe", said, advice, term, concerns=("jackknife",))
    others = f" (and {failed.sum() - 1:,} more)" if failed.sum() > 1 else ""
    return Finding(
        "failed_deletions",
        "severe",
        f"The statistic has no value without {deleted.describe(int(failed.argmax()))}{others}. The "
        "jackknife leaves out such cases, so its standard error is probably too small.",
        f"The result hangs on that {deleted.word}: it may be the only one of its kind.",
        term,
    )


def _flat(word: str, term: str) -> Finding:
    return Finding(
        "flat_jackknife",
        "warning",
        f"Leaving out any one {word} gives the same value, so the jackknife's standard error is 0. "
        "That is not believable: it comes from tied values, and not from certainty.",
        "Do not use the jackknife's standard error or intervals here.",
        term,
        concerns=("jackknife",),
    )


def _not_smooth(term: str) -> Finding:
    return Finding(
        "jackknife_unsuitable",
        "warning",
        "The jackknife cannot handle a median, quantile or extreme. Leaving out one row moves such "
        "a statistic only to a neighbouring value, so its standard error is erratic however large "
        "the sample.",
        "Use the bootstrap's standard error and intervals.",
        term,
        concerns=("jackknife",),
    )
