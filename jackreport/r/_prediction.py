"""`crossval` and `bootpred`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from jackreport._errors import InputError, require_count
from jackreport._results import unwarned
from jackreport.r._arguments import as_rows, call_of, require_functions
from jackreport.r._list import RList, not_available
from jackreport.r._shared_stream import shared
from jackreport.resampling import cross_validate, prediction_error
from jackreport.streams import RStream


def crossval(
    x: Any,
    y: Any,
    theta_fit: Callable[..., Any],
    theta_predict: Callable[..., Any],
    *args: Any,
    ngroup: int | None = None,
    **kwargs: Any,
) -> RList:
    """Cross-validated predictions, as in R's `bootstrap` package.

    Parameters
    ----------
    x, y : array
        The predictors and the response.
    theta_fit, theta_predict : callable
        `theta_fit(x, y, *args, **kwargs)` gives a fit, and `theta_predict(fit, x)` its predictions.
        A single row arrives as a table of one row, where R gives a bare vector.
    ngroup : int, optional
        The number of groups to leave out in turn; by default one for each row.

    Returns
    -------
    named list
        The predictions `cv_fit`, `ngroup`, the size of a group `leave_out`, and the `groups` as
        positions counted from 0.
    """
    require_functions(theta_fit=theta_fit, theta_predict=theta_predict)
    n = len(y)
    count = require_count("ngroup", n if ngroup is None else ngroup, least=2)
    if count > n:
        raise InputError(f"ngroup is {count:,}, but there are only {n:,} rows.")
    stream = RStream(shared())
    if count < n:
        shared().permutation(n)
    with _findings_kept():
        result = cross_validate(
            as_rows(x),
            as_rows(y),
            lambda x, y: theta_fit(x, y, *args, **kwargs),
            theta_predict,
            loss=lambda y, predicted: np.where(predicted == predicted, 0, np.nan),
            n_folds=count,
            seed=stream,
            convention="bootstrap",
        )
    why = "theta_predict gives no number for those rows"
    doubt = not_available("Some of cv_fit are", why, "A group may hold all of a rare level.")
    return RList(
        [doubt] if result.findings else [],
        cv_fit=result.predictions.copy(),
        ngroup=count,
        leave_out=n // count,
        groups=list(result.folds) if n // count > 1 else None,
        call=call_of("crossval", theta_fit=theta_fit, ngroup=count),
    )


def bootpred(
    x: Any,
    y: Any,
    nboot: int,
    theta_fit: Callable[..., Any],
    theta_predict: Callable[..., Any],
    err_meas: Callable[..., Any],
    *args: Any,
    **kwargs: Any,
) -> RList:
    """Bootstrap estimates of prediction error, as in R's `bootstrap` package.

    Parameters
    ----------
    x, y, theta_fit, theta_predict
        As in `crossval`, but a one-dimensional x stays so.
    nboot : int
        The number of resamples.
    err_meas : callable
        `err_meas(y, yhat)` gives each row's error.

    Returns
    -------
    named list
        The apparent error `app_err`, its optimism `optim`, and the .632 estimate `err_632`. R gives
        the same three without names.
    """
    require_functions(theta_fit=theta_fit, theta_predict=theta_predict, err_meas=err_meas)
    total, stream = require_count("nboot", nboot), RStream(shared())
    for _ in range(total):
        shared().indices(len(y), len(y))
    with _findings_kept():
        result = prediction_error(
            as_rows(x),
            as_rows(y),
            lambda x, y: theta_fit(x, y, *args, **kwargs),
            theta_predict,
            loss=err_meas,
            n_resamples=total,
            seed=stream,
        )
    failures = [finding for finding in result.findings if finding.code != "never_left_out"]
    untested = len(failures) < len(result.findings)
    why = "some rows were drawn in every resample, so no fit was tested on them"
    return RList(
        failures + [not_available("err_632 is", why, "Increase nboot.")] * untested,
        app_err=result.apparent,
        optim=result.optimism,
        err_632=np.nan if untested else result.error_632,
        call=call_of("bootpred", nboot=nboot, theta_fit=theta_fit),
    )


@contextmanager
def _findings_kept() -> Iterator[None]:
    """The result warns of them, in R's terms."""
    with unwarned():
        yield
