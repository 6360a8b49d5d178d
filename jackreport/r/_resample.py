"""`jackknife`, `bootstrap` and `bcanon`."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import require_count
from jackreport._results import Finding
from jackreport._types import FloatArray
from jackreport.r._arguments import (
    as_rows,
    call_of,
    next_run,
    probabilities_of,
    problem_of,
    require_functions,
)
from jackreport.r._list import RList, not_available
from jackreport.r._shared_stream import shared
from jackreport.resampling import Run, absences, confidence_points, jackknife_of, jackknife_se

ALPHA = (0.025, 0.05, 0.1, 0.16, 0.84, 0.9, 0.95, 0.975)


def jackknife(x: Any, theta: Any, *args: Any, **kwargs: Any) -> RList:
    """The delete-1 jackknife, as in R's `bootstrap` package.

    Parameters
    ----------
    x : array or DataFrame
        The data. A matrix is taken by rows, where R takes its cells.
    theta : callable or str
        `theta(x, *args, **kwargs)` gives one number. `np.mean`, `np.median`, `np.min`, `np.max`,
        `sd`, `var` and the names of built-in statistics run in compiled code.

    Returns
    -------
    named list
        The standard error `jack_se`, the bias `jack_bias`, and the delete-1 `jack_values`.

    Examples
    --------
    >>> import numpy as np
    >>> from jackreport import r
    >>> r.jackknife([1, 2, 6], np.mean).jack_values.round(6).tolist()
    [4.0, 3.5, 1.5]
    """
    result = jackknife_of(problem_of(x, theta, args, kwargs))
    failed = int(np.isnan(result.values).sum())
    why = f"theta gives no number in {failed:,} of the deletions"
    doubt = not_available("jack_se and jack_bias are", why, "jr.jackknife uses the others.")
    return RList(
        [doubt] if failed else [],
        jack_se=np.nan if failed else result.se,
        jack_bias=np.nan if failed else result.bias,
        jack_values=np.array(result.values),
        call=call_of("jackknife", theta=theta),
    )


def bootstrap(
    x: Any,
    nboot: int,
    theta: Any,
    *args: Any,
    func: Callable[[FloatArray], float] | None = None,
    **kwargs: Any,
) -> RList:
    """Replicates of a statistic, as in R's `bootstrap` package.

    Parameters
    ----------
    x, theta
        As in `jackknife`, but `theta` may give several numbers.
    nboot : int
        The number of replicates.
    func : callable, optional
        A summary of the replicates, such as `sd`, to jackknife after the bootstrap.

    Returns
    -------
    named list
        The replicates `thetastar`, with a row for each number if there are several. With `func`,
        also its value `func_thetastar`, its values without each row `jack_boot_val`, and their
        standard error `jack_boot_se`.
    """
    total, start = require_count("nboot", nboot), shared().copy()
    problem = problem_of(x, theta, args, kwargs, scalar=func is not None)
    shared().move_to(start)  # R never calls theta on x itself, so a random theta drew nothing
    run = next_run(problem, total, shared())
    thetastar = run.values.T.copy() if run.values.shape[1] > 1 else run.values[:, 0].copy()
    findings, after = [], [None, None, None]
    if failed := int(np.isnan(run.values).any(axis=1).sum()):
        why = "theta gives no number for those resamples"
        findings.append(not_available(f"{failed:,} of thetastar are", why, _cause(run)))
    if func is not None:
        require_functions(func=func)
        after = _after_bootstrap(run, as_rows(x), func, findings)
    return RList(
        findings,
        thetastar=thetastar,
        func_thetastar=after[0],
        jack_boot_val=after[1],
        jack_boot_se=after[2],
        call=call_of("bootstrap", nboot=nboot, theta=theta),
    )


def _after_bootstrap(run: Run, rows: Any, func: Any, findings: list[Finding]) -> list[Any]:
    """R finds rows by value, so it credits every draw of a tied value to its first row."""
    kinds = np.arange(len(rows))
    if rows.ndim == 1:
        kinds = pd.factorize(np.asarray(rows), use_na_sentinel=False)[0]
    replicates = run.values[:, 0]
    estimate = float(func(replicates.copy()))
    subsets = (replicates[absent] for absent in absences(run, kinds))
    values = np.array([float(func(subset)) if len(subset) else np.nan for subset in subsets])
    values[repeated := pd.Series(kinds).duplicated().to_numpy()] = np.nan
    if undefined := int(np.isnan(values).sum()):
        why = f"too few resamples miss {undefined:,} of the rows", "Increase nboot."
        if repeated.any():
            why = (
                "x has ties, which R cannot tell apart",
                "Pass np.arange(n), and index x in theta.",
            )
        message = f"jack_boot_se is NaN, where R prints a note and returns nothing: {why[0]}."
        findings.append(Finding("not_available", "warning", message, why[1]))
    se = np.nan if undefined else jackknife_se(estimate, values, run.problem.units.sizes)
    return [estimate, values, se]


def bcanon(x: Any, nboot: int, theta: Any, *args: Any, alpha: Any = ALPHA, **kwargs: Any) -> RList:
    """BCa confidence points, as in R's `bootstrap` package.

    Parameters
    ----------
    x, theta
        As in `jackknife`.
    nboot : int
        The number of replicates.
    alpha : sequence of float
        The probabilities of the points. Those at 0.025 and 0.975 make a 95% interval.

    Returns
    -------
    named list
        `confpoints`, with a row of alpha and its point for each; the bias correction `z0`; the
        acceleration `acc`; and the delete-1 values `u`.
    """
    probabilities, total = probabilities_of("alpha", alpha), require_count("nboot", nboot, least=2)
    run = next_run(problem_of(x, theta, args, kwargs), total, shared())
    term, acceleration = run.term(0), run.acceleration(0, exact=True)
    z0 = term.bias_correction("bootstrap") if len(term.ordered) == total else np.nan
    if why := why_no_bca(run):
        points = np.full(len(probabilities), np.nan)
        findings = [not_available("The BCa points are", *why)]
    else:
        points, findings = confidence_points(term, "bca", probabilities, "bootstrap")
    return RList(
        findings,
        {"confpoints": ["alpha", "bca point"]},
        confpoints=np.column_stack([probabilities, points]),
        z0=z0,
        acc=np.nan if acceleration.flat or acceleration.failures else acceleration.value,
        u=run.leave_out()[:, 0].copy(),
        call=call_of("bcanon", nboot=nboot, theta=theta),
    )


def why_no_bca(run: Run, number: int = 0) -> tuple[str, str] | None:
    """The reason that R's formula gives no points, and what to do."""
    term, acceleration = run.term(number), run.acceleration(number, exact=True)
    if failed := len(run.values) - len(term.ordered) + acceleration.failures:
        why = f"the statistic gives no number for {failed:,} resamples or deletions"
        return why, "jr.bootstrap leaves those out and says so."
    if acceleration.flat:
        why = "leaving out any one row gives the same value, so the acceleration is 0/0"
        return why, "This comes of ties. jr.bootstrap takes the acceleration as 0."
    if np.isinf(z0 := term.bias_correction("bootstrap")):
        why = f"{'no' if z0 < 0 else 'every'} replicate is below the estimate, so z0 is infinite"
        return why, "The bootstrap is unreliable for an extreme, such as a minimum."
    return None


def _cause(run: Run) -> str:
    failure = run.evaluator.last_failure
    return f"The last failure was {failure:.200}." if failure else "Summarise with np.nanmean."
