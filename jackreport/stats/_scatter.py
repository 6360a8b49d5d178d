"""Whether a least-squares fit's scatter is of one size, or grows in proportion to the response."""

from typing import Any

import numpy as np

from jackreport._types import FloatArray

_BETTER_BY = 1.0  # in log-likelihood
_LEAST_FREEDOM = 1e-9


def proportional_scatter(fit: Any) -> FloatArray | None:
    """Each row's standard deviation, if that explains the residuals clearly better than one size.

    `fit` has `residuals`, `leverage` and an orthonormal `basis`.
    """
    fitted, basis = fit.design.y - fit.residuals, fit.basis
    used = 1 - fit.leverage > _LEAST_FREEDOM
    if fitted.min() < 0 < fitted.max() or not (fit.residuals[used].any() and fitted.any()):
        return None
    unit = np.abs(fit.residuals).max()
    sizes, squares = (fitted / np.abs(fitted).max()) ** 2, (fit.residuals[used] / unit) ** 2
    # A residual also carries the errors of the rows that pull the fit near it.
    carried = np.einsum("ji,ji->i", basis, (basis * sizes) @ basis.T @ basis)
    even, growing = (1 - fit.leverage)[used], (sizes * (1 - 2 * fit.leverage) + carried)[used]
    if growing.min() <= 0:
        return None
    costs = [np.log(v).mean() + np.log(np.mean(squares / v)) for v in (even, growing)]
    if (costs[0] - costs[1]) * (len(fitted) - len(basis)) / 2 < _BETTER_BY:
        return None
    return unit * np.sqrt(sizes * np.mean(squares / growing))
