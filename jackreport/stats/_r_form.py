"""How a statistic says what it is in R, so that R can check it."""

import re
from dataclasses import dataclass


@dataclass(frozen=True)
class RForm:
    """R source for functions of a column `x`, a pair `x, y` or samples `a, b`.

    `weighted` also takes row weights `w` that average 1, in a list if there are samples.
    `influence` gives each row's influence, up to a constant factor and shift.
    `align` takes a value and the full data's estimate, and does what `Statistic.aligned` does.
    With `by_cluster` the functions also take `g`, which numbers the clusters, each copy apart.
    """

    plain: str
    weighted: str | None = None
    influence: str | None = None
    align: str | None = None
    by_cluster: bool = False
    iterative: bool = False  # it stops near its answer, and may not settle at all


# Each is defined only in the functions that call it.
_HELPERS = {
    "wvar": "function(x, w) moment(x, w, 2) * sum(w) / (sum(w) - 1)",
    "moment": "function(x, w, k) average((x - average(x, w))^k, w)",
    "cross": "function(x, y, w) average((x - average(x, w)) * (y - average(y, w)), w)",
    "average": "function(x, w) sum(w * x) / sum(w)",
    "standard": "function(x) (x - mean(x)) / sqrt(mean((x - mean(x))^2))",
    "wquantile": "function(x, w, p) ranks(x, w, (sum(w) - 1) * p, (sum(w) - 1) * p + 1)",
    "ranks": (
        "function(x, w, low, high) {\n"
        "    top <- cumsum(w[order(x)])\n"
        "    weighted.mean(sort(x), pmax(0, pmin(top, high) - pmax(top - w[order(x)], low)))\n"
        "  }"
    ),
}


def _function(arguments: str, *lines: str) -> str:
    body = list(lines)
    for name, source in _HELPERS.items():
        if any(re.search(rf"(?<![\w.]){name}\b", line) for line in body):
            body.insert(0, f"{name} <- {source}")
    if len(body) == 1:
        return f"function({arguments}) {body[0]}"
    return "\n  ".join([f"function({arguments}) {{", *body]) + "\n}"


def in_r(arguments: str, plain: str, weighted: str, influence: str | None = None) -> RForm:
    """From the bodies of its functions, whose statements are separated by "; "."""
    return RForm(
        _function(arguments, *plain.split("; ")),
        _function(f"{arguments}, w", *weighted.split("; ")),
        influence and _function(arguments, *influence.split("; ")),
    )


# Takes the response, then each column of the design matrix.
LEAST_SQUARES_IN_R = RForm(
    _function(
        "y, ...",
        "x <- cbind(...)",
        "fit <- lm.fit(x, y)",
        "unseen <- if (fit$rank < ncol(x)) svd(x, 0, ncol(x))$v[, -seq_len(fit$rank)] else 0",
        "replace(unname(fit$coefficients), rowSums(cbind(unseen)^2) > 1e-12, NA)",
    ),
    _function(
        "y, ..., w",
        "x <- cbind(...)",
        "parts <- qr(x)",
        "basis <- qr.Q(parts)",
        "c(backsolve(qr.R(parts), solve(crossprod(basis, w * basis), crossprod(basis, w * y))))",
    ),
    _function(
        "y, ...",
        "fit <- lm.fit(cbind(...), y)",
        "t(backsolve(qr.R(fit$qr), t(qr.Q(fit$qr) * fit$residuals)))",
    ),
)


def glm_in_r(family: str, link: str) -> RForm:
    """Takes what least squares takes."""
    fit = f'glm.fit(cbind(...), y, w, family = {family}("{link}"), control = list(1e-13, 100))'
    lines = [f"fit <- suppressWarnings({fit})", "if (fit$converged) unname(coef(fit)) else NA"]
    plain = _function("y, ...", "w <- rep(1, length(y))", *lines)
    return RForm(plain, _function("y, ..., w", *lines), iterative=True)
