"""Simulation studies: how often each interval covers a known truth."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from jackreport._errors import InputError, require_choice, require_count
from jackreport._progress import progress
from jackreport._results import warn
from jackreport.analysis._study._checkpoint import (
    START_AFRESH,
    Checkpoint,
    Outcomes,
    fingerprint,
    open_checkpoint,
)
from jackreport.analysis._study._study_plan import (
    OPTIONS,
    Method,
    StudyPlan,
    make_cells,
    make_methods,
    require_axes_used,
)
from jackreport.analysis._study._study_result import StudyResult
from jackreport.analysis._study._study_trial import run_trials
from jackreport.intervals import tail_probabilities
from jackreport.resampling import AUTO_V1, Workers, run_tasks
from jackreport.streams import CounterStream, Seed, as_stream

_LONGEST_TASK = 25
_TASKS_PER_CELL = 40


def study(
    generate: Any = None,
    statistic: Any = None,
    truth: Any = None,
    *,
    grid: Mapping[str, Any] | Sequence[Mapping[str, Any]] | None = None,
    methods: Sequence[Method] | Mapping[str, Method] | None = None,
    runs: int = 1000,
    seed: Seed = None,
    level: float = 0.95,
    alternative: str = "two-sided",
    n_resamples: int = 1999,
    options: Mapping[str, Any] | None = None,
    workers: Workers = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> StudyResult:
    """Simulate data sets with a known truth, and measure how each method does on them.

    Parameters
    ----------
    generate : function, scipy distribution or str
        `generate(rng, **cell)` returns a data set, and must draw every random number from `rng`. A
        distribution or a scenario's name draws `n` values. The scenarios are "normal", "uniform",
        "laplace", "exponential" and "lognormal" in their standard forms, "t5", "gamma" (shape 4),
        "poisson" (mean 3) and "bernoulli" (0.3).
    statistic : str, function or object from `jr.stats`
        Anything that `jr.bootstrap` takes. Only named methods need it.
    truth : float, dict or function, optional
        A number, a dict by term, or `truth(**cell)` giving either. A function with a parameter
        `data` is called on each run. A distribution knows the truth of its mean, spread, quantiles
        and the like.
    grid : dict of lists, or list of dicts, optional
        The settings to try, called cells: every combination of the lists, or just those dicts.
        Values are numbers or text. Axes named "scenario" and "statistic" stand in for `generate`
        and `statistic`.
    methods : list or dict, optional
        Names and functions, or a dict from a label to either; by default "auto", "percentile" and
        "bca". See the notes.
    runs : int
        The data sets in each cell.
    seed : int or Generator, optional
        A data set depends only on the seed, its cell's values and the run's number, so adding
        cells, methods or runs leaves the other results as they were.
    level : float
        The confidence level.
    alternative : {"two-sided", "less", "greater"}
        "less" gives an upper limit alone, and "greater" a lower one.
    n_resamples : int
        The size of each run's bootstrap.
    options : dict, optional
        The resamplers' `paired`, `strata`, `cluster`, `missing` and `scheme`.
    workers : int, str or Dask client, optional
        How many cores to use, or a cluster. No number depends on it.
    checkpoint : path, optional
        An SQLite file that keeps the finished runs, saved at most 25 at a time. Repeat the call to
        resume; with `seed=None` the stored seed is used.

    Returns
    -------
    StudyResult

    Notes
    -----
    A method's name is that of any bootstrap interval; they share one bootstrap in each run.
    "jackknife", "jackknife_t" and "jackknife_pseudovalue" are the delete-1 jackknife's three
    intervals. "delete_half" deletes n/2 rows, over at most `n_resamples` subsets, and "delete_12"
    is the delete-1-2 jackknife.

    A function gets the data first. Its other parameters are filled by name, from the cell's values,
    `level`, `alternative`, `rng` (a generator of its own) and `bootstrap` (the shared result). It
    returns one of these:

    - `(low, high)`, or an `Interval`
    - a jackknife or bootstrap result, for its estimate, variance, bias and default interval
    - a dict with any of "estimate", "se", "variance", "bias", "low" and "high", each a number or a
      dict by term

    An exception or a NaN end counts as a miss. A method that returns None or raises `InputError` in
    every run of a cell does not apply there, and has no row. The findings list exceptions and
    methods that do not apply. Warnings inside a run are silenced.

    Examples
    --------
    >>> import jackreport as jr
    >>> grid = {"n": [10]}
    >>> result = jr.study("exponential", "mean", grid=grid, runs=100, n_resamples=199, seed=1)
    >>> result.table()[["n", "method", "coverage"]]
        n      method  coverage
    0  10        auto      0.96
    1  10  percentile      0.88
    2  10         bca      0.87
    """
    tail_probabilities(level, alternative)
    for name in options or ():
        require_choice("option", name, OPTIONS)
    cells = make_cells(generate, statistic, truth, grid)
    plan = StudyPlan(
        cells=cells,
        methods=make_methods(methods, cells),
        runs=require_count("runs", runs, least=2),
        level=float(level),
        alternative=alternative,
        n_resamples=require_count("n_resamples", n_resamples, least=2),
        options=dict(options or {}),
        stream=_study_stream(seed),
    )
    require_axes_used(cells[0], [generate, truth, *plan.methods.values()])
    with open_checkpoint(checkpoint) as saved:
        if seed is None and saved and saved.settings:
            plan = replace(plan, stream=_study_stream(saved.settings.get("seed")))
        if saved and saved.settings:  # the first release had one rule, and did not record it
            plan = replace(plan, rule=saved.settings.get("rule", AUTO_V1))
        outcomes = _resume(plan, saved) if saved else {}
        _complete(plan, outcomes, saved, workers)
    result = StudyResult(plan, outcomes)
    warn(result.findings)
    return result


def _study_stream(seed: Seed) -> CounterStream:
    if not isinstance(stream := as_stream(seed), CounterStream):
        raise InputError("A study cannot draw from R's stream.", "Give a whole number as the seed.")
    return stream


def _resume(plan: StudyPlan, saved: Checkpoint) -> Outcomes:
    settings = {
        "seed": plan.stream.seed,
        "grid": [cell.values for cell in plan.cells],
        **{
            name: fingerprint([getattr(cell, name) for cell in plan.cells])
            for name in ("generate", "statistic", "truth")
        },
        **{
            name: fingerprint(getattr(plan, name))
            for name in ("methods", "runs", "level", "alternative", "n_resamples", "options")
        },
    }
    outcomes = saved.begin(settings if saved.settings else settings | {"rule": plan.rule})
    # A global, a file or a library can change under the same code, so repeat a run of each cell.
    for cell, run in dict(sorted(outcomes, reverse=True)).items():
        stored, (again,) = outcomes[cell, run], run_trials(plan, (cell, (run,)))
        if stored.terms != again.terms or not np.allclose(
            stored.values, again.values, rtol=1e-6, atol=0, equal_nan=True
        ):
            raise InputError(
                f'The checkpoint "{saved.path}" comes from a study with different settings: its '
                f"first run at {plan.cells[cell]} now gives other numbers. Something that the "
                "functions use has changed, or they draw random numbers without their rng.",
                START_AFRESH,
            )
    return outcomes


def _complete(
    plan: StudyPlan, outcomes: Outcomes, saved: Checkpoint | None, workers: Workers
) -> None:
    length = min(-(-plan.runs // _TASKS_PER_CELL), _LONGEST_TASK)
    tasks = []
    # The cells take turns, so that a faulty one shows early and the time left is estimated fairly.
    for start in range(0, plan.runs, length):
        for cell in range(len(plan.cells)):
            runs = range(start, min(start + length, plan.runs))
            if missing := tuple(run for run in runs if (cell, run) not in outcomes):
                tasks.append((cell, missing))
    with progress("Simulating", len(plan.cells) * plan.runs - len(outcomes)) as advance:
        results = run_tasks(run_trials, plan, tasks, workers=workers)
        for (cell, missing), result in zip(tasks, results, strict=True):
            fresh = {(cell, run): outcome for run, outcome in zip(missing, result, strict=True)}
            if saved:
                saved.add(fresh)
            outcomes.update(fresh)
            advance(len(fresh))
