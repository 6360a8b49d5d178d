"""Each replicate's own standard error, which the studentized interval divides by."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from jackreport._types import FloatArray
from jackreport.resampling._engine import _passes
from jackreport.resampling._engine._run import Run, Term
from jackreport.resampling._engine._sampler import Sampler

# A standard error this far below the data's is a resample of identical rows, plus rounding.
_VANISHED = 1e-7
_MAX_NESTED_DRAWS = 3 * 10**8
_MAX_FORMULA_WORK = 10**10


def has_own_errors(run: Run) -> bool:
    sampler = run.sampler
    by_statistic = run.evaluator.has_errors and sampler.yields == "units" and sampler.independent
    return by_statistic or sampler.has_errors


def is_cheap(run: Run) -> bool:
    """Whether studentizing costs little enough to be done without being asked."""
    draws = run.problem.units.count * len(run.values)
    if has_own_errors(run):
        return draws * len(run.evaluator.terms) ** 2 <= _MAX_FORMULA_WORK // 10
    fast = run.evaluator.fast and run.sampler.yields != "data"
    return fast and draws * run.n_inner * run.evaluator.cost <= _MAX_NESTED_DRAWS


def standard_errors(run: Run) -> tuple[FloatArray, FloatArray]:
    """The estimate's standard error by term, and each replicate's: by formula, else nested."""
    return run.keep("errors", lambda: _compute_errors(run))


def sorted_pivots(term: Term) -> FloatArray:
    """Sorted (θ* − θ̂)/se*, which is infinite where a resample has no spread of its own."""
    own, by_replicate = standard_errors(term.run)
    deviations = term.run.values[term.chosen, term.number] - term.estimate
    errors = by_replicate[term.chosen, term.number]
    errors = np.where(errors <= _VANISHED * min(own[term.number], _typical(errors)), 0, errors)
    with np.errstate(all="ignore"):
        ratios = np.where(np.abs(deviations) <= term.tolerance, 0, deviations / errors)
    return np.sort(ratios[~np.isnan(ratios) & ~np.isnan(errors)])


def _typical(errors: FloatArray) -> float:
    positive = errors[errors > 0]
    return float(np.quantile(positive[:200], 0.25)) if len(positive) else 0.0


def _compute_errors(run: Run) -> tuple[FloatArray, FloatArray]:
    evaluator, own = run.sampler.evaluator, has_own_errors(run)
    by_replicate = _passes.run_pass(
        _formula_errors if own else _nested_errors,
        (run.sampler, run.n_inner),
        (0, len(run.values)),
        evaluator=evaluator,
        description="Studentizing",
        workers=run.workers,
        evaluations_each=1 if own else run.n_inner,
    )
    if not own:
        return np.array([term.se for term in run.terms]), by_replicate
    if run.sampler.has_errors:
        return run.sampler.own_errors(), by_replicate
    if evaluator.fast:  # its sums cancel only where the resample has next to no spread
        by_replicate = np.nan_to_num(by_replicate, nan=0.0)
    with np.errstate(all="ignore"):
        whole = np.arange(run.problem.units.count, dtype=np.uint32)[None]
        return evaluator.errors(whole)[0], by_replicate


def _formula_errors(shared: tuple[Sampler, int], span: _passes.Span) -> FloatArray:
    sampler, _ = shared
    evaluator = sampler.problem.evaluator
    with np.errstate(all="ignore"):
        parts = [
            sampler.errors(*part) if sampler.has_errors else evaluator.errors(sampler.draw(*part))
            for part in _passes.batches(span, evaluator)
        ]
    return np.concatenate(parts)


def _nested_errors(shared: tuple[Sampler, int], span: _passes.Span) -> FloatArray:
    sampler, n_inner = shared
    return np.concatenate([_spread(values) for values in nested_values(sampler, span, n_inner)])


def nested_values(sampler: Sampler, span: _passes.Span, n_inner: int) -> Iterator[FloatArray]:
    """Batches of replicates × their own resamples × terms."""
    evaluator = sampler.evaluator
    length = max(1, _passes.BATCH_DRAWS // (evaluator.units.count * n_inner))
    for start, stop in _passes.cut(span, length):
        outer = enumerate(sampler.draw(start, stop), start)
        inner = [sampler.draw_nested(number, drawn, n_inner) for number, drawn in outer]
        joined = list(chain(*inner)) if sampler.yields == "data" else np.concatenate(inner)
        yield _passes.evaluate(evaluator, sampler.yields, joined).reshape(stop - start, n_inner, -1)


def _spread(values: FloatArray) -> FloatArray:
    """The standard deviation along axis 1, leaving out failures."""
    present = ~np.isnan(values)
    counts = present.sum(axis=1)
    with np.errstate(all="ignore"):
        means = np.nansum(values, axis=1) / counts
        squares = np.nansum((values - means[:, None]) ** 2, axis=1)
        return np.where(counts > 1, np.sqrt(squares / (counts - 1)), np.nan)
