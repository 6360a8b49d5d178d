"""What makes an estimate of h², or its error, hard to believe."""

import numpy as np

from jackreport._results import Finding, Severity
from jackreport._rounding import counted, significant
from jackreport._types import FloatArray
from jackreport.genetics.heritability._sample import Sample

# REML stops a hair short of 1 when K is singular.
NEARLY_ONE = 1 - 2e-9
FAILED = "estimator_failed"
_FAILING_ERRORS, _FAILING_EXCESS = 3, 1.0
_NOTABLE_INFLATION = 1.25
_FEW_DIRECTIONS = 50


def on_boundary(h2: float) -> list[Finding]:
    if 0 < h2 < NEARLY_ONE:
        return []
    message = (
        f"The REML estimate of h² lies on the boundary, at {round(h2)}. That is common by chance "
        "when the data say little, and standard errors do not apply there."
    )
    return [Finding("on_boundary", "warning", message, "Report the ALBI interval.")]


def out_of_range(name: str, h2: float, se: float) -> list[Finding]:
    """A little outside 0 to 1 is chance. Far outside, the number is no share of anything."""
    if (excess := max(-h2, h2 - 1)) <= 0:
        return []
    if excess > min(_FAILING_ERRORS * se, _FAILING_EXCESS):
        message = (
            f"The {name} estimator has failed on these data: it gives h² = {significant(h2, 3)}, "
            "too far outside 0 to 1 to be read as a share of the variance."
        )
        advice = "Use REML. Related rows, correlated columns or too few rows are the usual causes."
        return [Finding(FAILED, "severe", message, advice)]
    message = (
        f"The {name} estimate of h² is {significant(h2, 2)}, outside 0 to 1. The estimator is not "
        "held to that range, which is what keeps it unbiased."
    )
    advice = (
        f"Read it as close to {int(h2 > 1)}, but do not clip it before averaging or resampling."
    )
    return [Finding("out_of_range", "note", message, advice)]


def correlated_columns(sample: Sample, *, matters: bool) -> list[Finding]:
    """Independent columns give K's eigenvalues a variance of (m − 1)/p, give or take 2/p."""
    if sample.n_columns is None:
        return []
    p, m = sample.n_columns, sample.n_contrasts
    effective = (m - 1) / sample.relative_spread
    if p / effective < 1.2 + 8 / m:
        return []
    message = (
        f"The columns are correlated, or the rows related: the {p:,} columns behave like about "
        f"{counted(max(1, round(effective)), 'independent one')}."
    )
    advice = "Prefer REML: EigenPrism and Dicker's estimator assume independent columns."
    if dominated := effective < _FEW_DIRECTIONS:
        advice += (
            " With so few, even REML's interval is for the share that effects of this size would "
            "explain on average, and can miss the share that these particular effects do explain."
        )
    severity: Severity = "warning" if matters or dominated else "note"
    return [Finding("correlated_columns", severity, message, advice)]


def expected_inflation(sample: Sample, h2: float, d: int) -> float:
    """About how many times too large the delete-d variance of h² is, by Dicker's formula.

    A jackknife counts the part of the variance that comes from pairs of rows 1 + n/(n − d) times.
    """
    pairs = 1 / sample.relative_spread
    share = pairs / (pairs + 1 - (1 - np.clip(h2, 0, 1)) ** 2)
    return float(1 + share * sample.n / (sample.n - d))


def inflated_jackknife(sample: Sample, h2: float, d: int) -> list[Finding]:
    factor = expected_inflation(sample, h2, d)
    size = f"n = {sample.n:,}" + (f" and p = {sample.n_columns:,}" if sample.n_columns else "")
    message = (
        f"At {size}, expect the delete-{d} jackknife's variance to be roughly {factor:.1f} times "
        "the true one. The estimate is built from pairs of rows, and a jackknife counts what "
        "pairs contribute more than once."
    )
    advice = "Treat it as an upper bound, and prefer the estimator's own interval."
    severity: Severity = "warning" if factor >= _NOTABLE_INFLATION else "note"
    return [Finding("jackknife_inflated", severity, message, advice)]


def overcorrected(name: str, sample: Sample, pairwise_below: float) -> list[Finding]:
    """Delete-1-2 suits a quadratic, which Dicker's estimator is, and EigenPrism if p ≫ n."""
    if sample.relative_spread < pairwise_below:
        return []
    message = (
        f"The delete-1-2 correction suits an estimate that is built from pairs of rows. {name} is "
        "further from that here, and the corrected variance is often much too small or negative."
    )
    return [Finding("overcorrected", "warning", message, "Use the estimator's own interval.")]


def stuck_refits(h2: FloatArray) -> list[Finding]:
    stuck = np.mean((h2 == 0) | ((h2 >= NEARLY_ONE) & (h2 <= 1)))
    if stuck < 0.05:
        return []
    message = (
        f"In {stuck:.0%} of the jackknife's REML refits h² is exactly 0 or 1. The bound hides how "
        "far the estimate would move, so this standard error can be much too small."
    )
    return [Finding("refits_on_boundary", "warning", message, "Report the ALBI interval.")]


def bootstrap_fails(estimate: float, se: float, replicates: FloatArray) -> Finding:
    """The harm grows with p/n, and is slight when the columns are few."""
    mean = np.nanmean(replicates)
    slight = abs(mean - estimate) < se / 2 and estimate < NEARLY_ONE
    message = (
        f"Resampling rows {'overstates h² a little' if slight else 'does not work'} here. A row "
        "drawn twice looks like a pair of identical twins with the very same response, which is "
        f"strong evidence of signal: the resamples average h² = {mean:.2f}, where the data give "
        f"{estimate:.2f}."
    )
    advice = "Use these replicates for comparison only. The parametric bootstrap repeats no row."
    return Finding("bootstrap_repeats_rows", "note" if slight else "severe", message, advice)
