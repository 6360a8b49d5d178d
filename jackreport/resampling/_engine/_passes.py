"""Passes over the resamples or the units, in bounded batches, on threads or workers."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from jackreport._errors import InputError
from jackreport._progress import progress
from jackreport._types import FloatArray
from jackreport.resampling._engine._sampler import Sampler
from jackreport.resampling._engine._workers import (
    Workers,
    count_cores,
    count_workers,
    is_cluster,
    run_tasks,
    run_threads,
)
from jackreport.stats import Evaluator

Span = tuple[int, int]

BATCH_DRAWS = 2**18  # a batch of draws stays near the processor's cache
_TASK_DRAWS = 2**24  # short enough for a smooth progress bar and a prompt Ctrl-C
_LEAST_DRAWS_FOR_A_THREAD = 2**18
_SERIAL_TASK = 25
_SLOW_CALL = 2e-3  # seconds
_TASKS_PER_WORKER = 16


def run_pass(
    function: Callable[[Any, Span], FloatArray],
    shared: Any,
    span: Span,
    *,
    evaluator: Evaluator,
    description: str,
    workers: Workers = None,
    fast: bool | None = None,
    evaluations_each: int = 1,
    least_task: int = 1,
) -> FloatArray:
    """Join `function(shared, part)` over consecutive parts of `span`."""
    fast = _on_threads(evaluator, workers) if fast is None else fast
    length = task_length(span[1] - span[0], evaluator, workers, fast, evaluations_each)
    length = max(length, least_task)
    tasks = list(cut(span, length) if fast else _growing(span, length))
    parts = []
    with progress(description, span[1] - span[0]) as advance:
        for part in (run_threads if fast else run_tasks)(function, shared, tasks, workers=workers):
            parts.append(part)
            advance(len(part))
    return np.concatenate(parts)


def _on_threads(evaluator: Evaluator, workers: Workers) -> bool:
    """A function that is slow even on batches may hold the GIL, so its workers are processes."""
    if evaluator.fast or not evaluator.batched:
        return evaluator.fast
    return workers is None or evaluator.seconds_each < _SLOW_CALL


def task_length(count: int, evaluator: Evaluator, workers: Workers, fast: bool, each: int) -> int:
    if is_cluster(workers):
        return -(-count // (4 * _TASKS_PER_WORKER))
    draws = evaluator.units.count * each
    if fast:
        draws *= evaluator.cost
        threads = count_workers(workers, default=count_cores())
        rounds = -(-count * draws // (threads * _TASK_DRAWS))
        return max(-(-count // (threads * rounds)), _LEAST_DRAWS_FOR_A_THREAD // draws)
    if count_workers(workers) > 1:
        return -(-count // (count_workers(workers) * _TASKS_PER_WORKER))
    return max(1, min(10 * _SERIAL_TASK // each, _TASK_DRAWS // draws, count // 100 + 1))


def cut(span: Span, length: int) -> Iterator[Span]:
    """Consecutive parts of a span."""
    return ((start, min(start + length, span[1])) for start in range(*span, length))


def _growing(span: Span, longest: int) -> Iterator[Span]:
    """Parts that start short, so that a slow statistic soon shows how much time is left."""
    start, length = span[0], 1
    while length < longest and start + length < span[1]:
        yield start, start + length
        start, length = start + length, 2 * length
    yield from cut((start, span[1]), longest)


def batches(span: Span, evaluator: Evaluator, least: int = 1) -> Iterator[Span]:
    """Parts of a span whose draws fit in cache."""
    return cut(span, max(least, BATCH_DRAWS // evaluator.units.count))


def evaluate(evaluator: Evaluator, yields: str, drawn: Any) -> FloatArray:
    """Resamples × terms for one batch of draws, with NaN for each failure."""
    with np.errstate(all="ignore"):
        if yields == "data":
            values = np.array([evaluator.on_data(arguments) for arguments in drawn])
        elif yields == "weights":
            values = evaluator.on_weights(drawn)
        else:
            values = evaluator.on_units([drawn])
            repair(evaluator, values, lambda row: evaluator.directly(drawn[row]))
    return _failures_as_nan(evaluator, values)


def replicate(sampler: Sampler, span: Span, workers: Workers = None) -> FloatArray:
    """The statistic on each resample in the span."""
    evaluator = sampler.evaluator
    direct = sampler.yields != "data" or sampler.evaluates
    values = run_pass(
        _replicate_span,
        sampler,
        span,
        evaluator=evaluator,
        description="Resampling",
        workers=workers,
        fast=None if sampler.yields == "units" else evaluator.fast and direct,
        least_task=sampler.least_batch,
    )
    if sampler.scale == 1:
        return values
    return evaluator.estimate + sampler.scale * (values - evaluator.estimate)


def _replicate_span(sampler: Sampler, span: Span) -> FloatArray:
    evaluator = sampler.evaluator
    if sampler.evaluates:
        with np.errstate(all="ignore"):
            cuts = batches(span, evaluator, sampler.least_batch)
            parts = [sampler.values(*batch) for batch in cuts]
        return _failures_as_nan(evaluator, np.concatenate(parts))
    draws = (sampler.draw(*batch) for batch in batches(span, evaluator))
    if sampler.yields != "units":
        return np.concatenate([evaluate(evaluator, sampler.yields, drawn) for drawn in draws])

    def directly(row: int) -> FloatArray:
        return evaluator.directly(sampler.draw(span[0] + row, span[0] + row + 1)[0])

    with np.errstate(all="ignore"):
        values = sampler.unstored(*span)
        if values is None:
            values = evaluator.on_units(draws)
        repair(evaluator, values, directly)
    return _failures_as_nan(evaluator, values)


def leave_out(evaluator: Evaluator, workers: Workers = None) -> FloatArray:
    """Units × terms: the statistic without each unit in turn."""
    units = evaluator.units
    with np.errstate(all="ignore"):
        values = evaluator.leave_out_all()
        if values is None:
            values = run_pass(
                _leave_out_span,
                evaluator,
                (0, units.count),
                evaluator=evaluator,
                description="Leaving out",
                workers=workers,
            )
        repair(evaluator, values, evaluator.without)
    # A stratum's only unit cannot be deleted, and adds nothing to the variance.
    values[units.starts[:-1][units.sizes == 1]] = evaluator.estimate
    values[np.isinf(values)] = np.nan  # no variance can be made from these
    return values


def _leave_out_span(evaluator: Evaluator, span: Span) -> FloatArray:
    with np.errstate(all="ignore"):
        return np.concatenate([evaluator.leave_out(*batch) for batch in batches(span, evaluator)])


def repair(evaluator: Evaluator, values: FloatArray, plain: Callable[[int], FloatArray]) -> None:
    """Recompute what the fast path could not answer."""
    if not np.isfinite(values).all() and (evaluator.fast or evaluator.batched):
        for row in np.flatnonzero(~evaluator.statistic.is_value(values).all(axis=1)):
            try:
                values[row] = plain(int(row))
            except InputError:  # undefined on these rows
                values[row] = np.nan


def _failures_as_nan(evaluator: Evaluator, values: FloatArray) -> FloatArray:
    if np.isinf(values).any():
        values[~evaluator.statistic.is_value(values)] = np.nan
    return values
