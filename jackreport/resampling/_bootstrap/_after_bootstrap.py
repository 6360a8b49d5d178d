"""Jackknife-after-bootstrap (Efron 1992): resamples that miss a row stand in for deleting it."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError
from jackreport._results import Finding, Result, warn
from jackreport._types import FloatArray, IntArray
from jackreport.resampling._engine import _passes
from jackreport.resampling._engine._leave_out_math import root_sum_of_squares, summarize
from jackreport.resampling._engine._run import Run, Term

Summarizer = Callable[[FloatArray], Any]

_MAX_DRAWS = 10**9
_PLOTTED = (0.05, 0.16, 0.5, 0.84, 0.95)


def absences(run: Run, kind_of_unit: IntArray | None = None) -> Iterator[np.ndarray]:
    """For each unit, which replicates miss it; or miss every unit of its kind."""
    sampler, count, total = run.sampler, run.problem.units.count, len(run.values)
    if sampler.yields != "units" or not sampler.independent:
        raise InputError(
            "Jackknife-after-bootstrap needs resamples that draw rows independently, and the "
            f'"{sampler.name}" scheme gives none.',
            "Use the ordinary bootstrap.",
        )
    if count * total > _MAX_DRAWS:
        raise InputError(
            f"Jackknife-after-bootstrap is limited to {_MAX_DRAWS:,} draws, and {count:,} rows × "
            f"{total:,} resamples are more.",
            "With so many rows, use the influence values of jr.jackknife.",
        )
    kinds = np.arange(count) if kind_of_unit is None else kind_of_unit
    packed = []
    for span in _passes.cut((0, total), 8 * max(1, _passes.BATCH_DRAWS // count)):
        drawn = kinds[sampler.draw(*span)]
        absent = np.ones((count, len(drawn)), dtype=bool)
        absent[drawn, np.arange(len(drawn))[:, None]] = False
        packed.append(np.packbits(absent, axis=1))
    bits = np.hstack(packed)
    return (np.unpackbits(bits[kind], count=total).view(bool) for kind in kinds)


def jackknife_se(estimate: float, values: FloatArray, sizes: IntArray) -> float:
    spread = summarize(np.array([estimate]), values[:, None], sizes).spread
    return float(root_sum_of_squares(spread)[0])


class JackknifeAfterBootstrap(Result):
    """What `BootstrapResult.jackknife_after` returns.

    Attributes
    ----------
    estimate : float
        The function of all the replicates.
    values, labels : array
        The same without each row or cluster, and which one that is.
    se : float
        The jackknife standard error of `estimate`. It includes Monte Carlo error, which grows
        with the number of rows.
    noise : float
        What `se` comes to when the replicates are shuffled, so that no row matters at all. A
        finding warns when that is most of it.
    """

    estimate: float
    values: FloatArray
    labels: np.ndarray
    se: float
    noise: float
    _quantiles: FloatArray
    _influence: FloatArray
    _overall: FloatArray
    _unit_word: str

    def __init__(self, term: Term, function: Summarizer) -> None:
        run, units = term.run, term.run.problem.units
        replicates = run.values[:, term.number]
        shuffled = run.sampler.stream.child("after").generator(0).permutation(replicates)
        rows = []
        for absent in absences(run):
            kept, null = (_finite(values[absent]) for values in (replicates, shuffled))
            rows.append([_apply(function, kept), _apply(function, null), *_shape(kept)])
        values, unrelated, means, *quantiles = np.array(rows).T
        estimate = _apply(function, _finite(replicates))
        se, noise = (jackknife_se(estimate, given, units.sizes) for given in (values, unrelated))
        order = slice(None) if units.clustered else units.unit_of_row
        self._freeze(
            terms=(term.name,),
            estimate=estimate,
            values=values[order],
            labels=run.problem.unit_labels()[order],
            se=se,
            noise=noise,
            findings=tuple(_doubts(term, values, se, noise)),
            _quantiles=np.array(quantiles).T[order],
            _influence=(replicates[np.isfinite(replicates)].mean() - means)[order],
            _overall=np.array(_shape(term.ordered)[1:]),
            _unit_word=run.problem.unit_word,
        )

    def table(self) -> pd.DataFrame:
        """The estimate, its standard error, and the part of that which is Monte Carlo noise."""
        row = {"term": self.terms, "estimate": self.estimate, "se": self.se, "noise": self.noise}
        return pd.DataFrame(row)

    def plot(self, *, ax: Any = None) -> Any:
        """Quantiles of the replicates without each row, against that row's influence."""
        from jackreport.plots import after_bootstrap

        return after_bootstrap(
            self._influence,
            self._quantiles,
            dict(zip(_PLOTTED, self._overall, strict=True)),
            labels=self.labels,
            label=self.terms[0],
            unit=self._unit_word,
            ax=ax,
        )

    def _title(self) -> str:
        return f"Jackknife after bootstrap: {len(self.values):,} {self._unit_word}s"


def jackknife_after(term: Term, function: Summarizer | None = None) -> JackknifeAfterBootstrap:
    if function is not None and not callable(function):
        raise InputError(
            f"{function!r:.60} is not a function of the replicates.",
            "Give one such as lambda replicates: np.quantile(replicates, 0.95).",
        )
    result = JackknifeAfterBootstrap(term, function or (lambda values: values.std(ddof=1)))
    warn(result.findings)
    return result


def _finite(values: FloatArray) -> FloatArray:
    return values[np.isfinite(values)]


def _apply(function: Summarizer, replicates: FloatArray) -> float:
    if len(replicates) < 2:
        return np.nan
    value = np.ravel(function(replicates))
    if len(value) != 1:
        raise InputError(f"The function of the replicates gave {len(value)} values, and not one.")
    return float(value[0])


def _shape(replicates: FloatArray) -> list[float]:
    """The mean, then the plotted quantiles measured from it."""
    if len(replicates) < 2:
        return [np.nan] * (1 + len(_PLOTTED))
    return [replicates.mean(), *np.quantile(replicates - replicates.mean(), _PLOTTED)]


def _doubts(term: Term, values: FloatArray, se: float, noise: float) -> Iterator[Finding]:
    word = term.run.problem.unit_word
    if undefined := int(np.isnan(values).sum()):
        yield Finding(
            "never_left_out",
            "warning",
            f"{undefined:,} of the {len(values):,} {word}s are missing from too few resamples to "
            "give a value, and take no part in the standard error.",
            "Use more resamples.",
            term.name,
        )
    if noise**2 > se**2 / 2 > 0:
        yield Finding(
            "noisy_after_bootstrap",
            "warning",
            f"The standard error, {se:.3g}, is mostly Monte Carlo noise: it would be about "
            f"{noise:.3g} even if no {word} mattered.",
            "Read it as an upper limit, or use several times more resamples.",
            term.name,
        )
