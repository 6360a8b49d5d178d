"""From the runs of one cell, method and term to its row of the table."""

import math

import numpy as np

from jackreport._types import FloatArray
from jackreport.analysis._study._study_trial import INTERVAL, NO_INTERVAL, REFUSED

# An end that equals the truth up to rounding covers it, as discrete data often make it.
_ROUNDING = 1e-12


def summarize_runs(runs: FloatArray) -> dict[str, float]:
    """`runs` has a row of FIELDS for each run."""
    truth, estimate, variance, bias, low, high, status = runs.T
    with np.errstate(all="ignore"):
        intervals = summarize_intervals(truth, low, high)
        if (status == NO_INTERVAL).any() and not (status == INTERVAL).any():
            intervals = dict.fromkeys(intervals, math.nan) | {"failed": (status >= REFUSED).mean()}
        return {
            "runs": len(runs),
            "truth": truth[0] if (truth == truth[0]).all() else truth.mean(),
            **intervals,
            "estimate": _mean("estimate", estimate)["estimate"],
            **_errors(estimate - truth),
            **_variance_estimates(variance, estimate - truth),
            **_mean("estimated_bias", bias),
        }


def summarize_intervals(
    truth: FloatArray | float, low: FloatArray, high: FloatArray
) -> dict[str, float]:
    """Coverage, the two kinds of miss and failures, which add up to 1; and the length."""
    failed = ~(low <= high)
    slack = _ROUNDING * np.abs(truth)
    below, above = ~failed & (truth < low - slack), ~failed & (truth > high + slack)
    coverage = float((~(failed | below | above)).mean())
    lengths = (high - low)[~failed]
    length = _mean("length", lengths)
    if np.isinf(lengths).any():
        length = {"length": math.inf, "length_mc_error": math.nan}
    return {
        "coverage": coverage,
        "coverage_mc_error": math.sqrt(coverage * (1 - coverage) / len(low)),
        "miss_low": below.mean(),
        "miss_high": above.mean(),
        "failed": failed.mean(),
        **length,
        "median_length": float(np.median(lengths)) if len(lengths) else math.nan,
    }


def _mean(name: str, values: FloatArray) -> dict[str, float]:
    values = values[np.isfinite(values)]
    error = values.std(ddof=1) / math.sqrt(len(values)) if len(values) > 1 else math.nan
    return {name: values.mean() if len(values) else math.nan, f"{name}_mc_error": error}


def _squared_deviations(errors: FloatArray) -> FloatArray:
    """Terms whose mean is the unbiased variance."""
    count = np.float64(np.isfinite(errors).sum())
    return (errors - _mean("", errors)[""]) ** 2 * (count / (count - 1))


def _errors(errors: FloatArray) -> dict[str, float]:
    variance, variance_error = _mean("", _squared_deviations(errors)).values()
    return {
        **_mean("bias", errors),
        "variance": variance,
        "true_se": np.sqrt(variance),
        "true_se_mc_error": variance_error / (2 * np.sqrt(variance)),
        **_mean("mse", errors**2),
    }


def _variance_estimates(estimates: FloatArray, errors: FloatArray) -> dict[str, float]:
    squares = _squared_deviations(errors)
    true, mean = (np.float64(_mean("", values)[""]) for values in (squares, estimates))
    ratio = mean / true
    return {
        **_mean("mean_se", np.sqrt(np.maximum(estimates, 0))),
        "mean_variance": mean,
        "variance_ratio": ratio,
        # By the delta method: the two means come from the same runs.
        "variance_ratio_mc_error": _mean("", (estimates - ratio * squares) / true)["_mc_error"],
        "variance_relative_bias": ratio - 1,
        "variance_spread": np.sqrt(_mean("", _squared_deviations(estimates))[""]) / true,
    }
