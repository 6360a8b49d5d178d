"""The correction for correlated neighbouring blocks (Patterson 2020). Indices wrap around."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from jackreport._options import spelled
from jackreport._results import Finding
from jackreport._types import FloatArray
from jackreport.resampling._engine._leave_out_math import Summary, summarize

LIMIT = 0.5  # neighbours alone cannot correlate more than this
_UNSTABLE = 0.4


def correlation(values: FloatArray) -> FloatArray:
    """ρ by term, between neighbouring leave-out values; 0 when it is negative."""
    rho = np.zeros(values.shape[1])
    for term, column in enumerate(values.T):
        present = column[~np.isnan(column)]
        if len(present) > 2 and np.ptp(present) > 0:
            centred = (present - present.mean()) / np.ptp(present)
            rho[term] = max(0.0, (centred * np.roll(centred, -1)).sum() / (centred**2).sum())
    return rho


def filter_coefficients(rho: float, blocks: int) -> FloatArray:
    """The circular filter c that removes a correlation of ρ between neighbours."""
    gains = (1 + 2 * rho * np.cos(2 * np.pi * np.arange(blocks // 2 + 1) / blocks)) ** -0.5
    return np.fft.irfft(gains, blocks)


def decorrelate(
    values: FloatArray, weights: FloatArray, rho: float, refined: bool
) -> tuple[FloatArray, FloatArray]:
    """Filtered leave-out values, and the weights that go with them."""
    c = filter_coefficients(rho, len(values))
    filtered = values.mean() + _slide(c, values - values.mean()) / c.sum()
    if not refined:
        return filtered, weights
    shared = rho * np.sqrt(weights * np.roll(weights, -1))
    return filtered, _slide(c * c, weights) + 2 * _slide(c * np.roll(c, -1), shared)


def _slide(kernel: FloatArray, series: FloatArray) -> FloatArray:
    """Σₖ kernel[k]·series[i + k] for every i."""
    return np.fft.irfft(np.fft.rfft(kernel).conj() * np.fft.rfft(series), len(series))


def adjust(
    plain: Summary,
    estimate: FloatArray,
    values: FloatArray,
    weights: FloatArray | None,
    rho: FloatArray,
    center: str,
    refined: bool,
) -> Summary:
    """Correct each term whose ρ allows it. Influence stays that of the real blocks."""
    assert plain.pseudovalues is not None
    bias, spread, pseudovalues = plain.bias.copy(), plain.spread.copy(), plain.pseudovalues.copy()
    weights = np.ones(len(values)) if weights is None else weights
    for term in np.flatnonzero((rho > 0) & (rho < LIMIT)):
        present = ~np.isnan(values[:, term])
        filtered, sizes = decorrelate(values[present, term], weights[present], rho[term], refined)
        one = summarize(estimate[[term]], filtered[:, None], np.array([len(sizes)]), sizes, center)
        assert one.pseudovalues is not None
        bias[term] = one.bias[0]
        spread[present, term], pseudovalues[present, term] = one.spread.T[0], one.pseudovalues.T[0]
    return replace(plain, bias=bias, spread=spread, pseudovalues=pseudovalues)


def diagnose(
    terms: tuple[str, ...], rho: FloatArray, blocks: int, adjusting: bool
) -> Iterator[Finding]:
    for term, value in zip(terms, rho, strict=True):
        opening = f"Neighbouring blocks are correlated (ρ = {value:.2f})"
        clear = value > 2 / np.sqrt(blocks)
        if value >= LIMIT and (adjusting or clear):
            yield Finding(
                "adjacent_not_applicable",
                "severe",
                f"{opening}, too strongly for the adjacent-block correction. The standard error "
                "shown is unadjusted, and too small.",
                "Use longer blocks.",
                term,
            )
        elif adjusting and value >= _UNSTABLE:
            yield Finding(
                "adjacent_unstable",
                "warning",
                f"{opening}, close to the limit of 0.5 where the correction becomes unstable.",
                "Use longer blocks, and check that the standard error stays about the same.",
                term,
            )
        elif clear and not adjusting:
            yield Finding(
                "correlated_blocks",
                "warning",
                f"{opening}, so the standard error is too small.",
                f"Turn on the adjacent-block correction with {spelled('adjacent', True)}, or use "
                "longer blocks.",
                term,
            )
