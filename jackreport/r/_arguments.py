"""From R-style arguments to the core's problem and run."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError
from jackreport._types import FloatArray
from jackreport.r import _base
from jackreport.resampling import (
    OrdinarySampler,
    Problem,
    Run,
    as_dataset,
    prepare,
    replicate,
    require_room,
)
from jackreport.stats import Custom, as_statistic, name_of, take_rows
from jackreport.streams import RGenerator, RStream


def as_rows(x: Any) -> Any:
    """One sample: a tuple is a vector here, and not several samples."""
    return as_dataset(list(x) if isinstance(x, tuple) else x, paired=True).arguments[0]


def problem_of(
    x: Any, theta: Any, args: tuple[Any, ...], kwargs: dict[str, Any], *, scalar: bool = True
) -> Problem:
    """`theta(x, *args, **kwargs)`, on the fast path where it is a built-in's twin."""
    rows = as_rows(x)
    incomplete = bool(pd.isna(np.asarray(rows)).any())
    if not (args or kwargs or incomplete):
        twin = np.ndim(rows) == 1 and theta in (_base.sd, _base.var)
        problem = prepare(rows, theta.__name__ if twin else theta)
    else:
        function = theta if callable(theta) else as_statistic(theta)

        def on_positions(positions: Any) -> Any:
            return function(take_rows(rows, positions), *args, **kwargs)

        # By position, so that theta itself decides what a missing value means, as in R.
        problem = prepare(np.arange(len(rows)), Custom(on_positions, name=name_of(function)))
    try:
        count = len(problem.evaluator.terms)
    except InputError as error:
        if not incomplete:
            raise
        hint = "x has missing values: remove them, or use a theta that skips them, as np.nanmean."
        raise InputError(error.problem, hint) from None
    if scalar and count > 1:
        raise InputError(
            f"theta must give one number, and gives {count}.",
            "Call this once for each, or use jr.bootstrap or jr.jackknife, which take several.",
        )
    return problem


def next_sampler(
    problem: Problem, total: int, generator: RGenerator, kind: Any = OrdinarySampler
) -> Any:
    """A sampler of the matrix that R draws next; `generator` moves past it."""
    stream = RStream(generator)
    sampler = kind(problem, stream, total)
    sampler.draw(0, 1)
    generator.move_to(stream.after_matrix())
    return sampler


def next_run(problem: Problem, total: int, generator: RGenerator) -> Run:
    require_room(total, len(problem.evaluator.terms))
    sampler = next_sampler(problem, total, generator)
    return Run(sampler, replicate(sampler, (0, total)))


def probabilities_of(name: str, given: Any) -> FloatArray:
    values = np.ravel(given)
    if values.dtype.kind not in "iuf" or not len(values) or not all((values > 0) & (values < 1)):
        raise InputError(
            f"{name} must lie between 0 and 1, not {given!r:.60}.",
            "For a 95% interval, give [0.025, 0.975].",
        )
    return values.astype(np.float64)


def require_functions(**given: Any) -> None:
    for name, function in given.items():
        if not callable(function):
            raise InputError(f"{name} must be a function, not {function!r:.60}.")


def call_of(function: str, **arguments: Callable[..., Any] | Any) -> str:
    """A short record of a call, for the `call` field."""
    shown = (f"{name}={name_of(v) if callable(v) else v}" for name, v in arguments.items())
    return f"{function}({', '.join(shown)})"
