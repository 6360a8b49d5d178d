"""The built-in statistics, written afresh in R."""

import re
from dataclasses import dataclass

from jackreport.stats import Builtin, LeastSquares, Statistic


@dataclass(frozen=True)
class RForm:
    """R source for functions of a column `x`, a pair `x, y` or samples `a, b`.

    `weighted` also takes row weights `w` that average 1, in a list if there are samples.
    `influence` gives each row's influence, up to a constant factor and shift.
    """

    plain: str
    weighted: str | None = None
    influence: str | None = None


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


def _form(arguments: str, plain: str, weighted: str, influence: str | None = None) -> RForm:
    return RForm(
        _function(arguments, *plain.split("; ")),
        _function(f"{arguments}, w", *weighted.split("; ")),
        influence and _function(arguments, *influence.split("; ")),
    )


_POOLED = "(sum(w[[1]]) * moment(a, w[[1]], 2) + sum(w[[2]]) * moment(b, w[[2]], 2))"
_FORMS = {
    "mean": _form("x", "mean(x)", "sum(w * x) / sum(w)", "x"),
    "var": _form("x", "var(x)", "wvar(x, w)", "(x - mean(x))^2"),
    "sd": _form("x", "sd(x)", "sqrt(wvar(x, w))", "(x - mean(x))^2 / sd(x)"),
    "cv": _form(
        "x",
        "sd(x) / mean(x)",
        "sqrt(wvar(x, w)) / average(x, w)",
        "sd(x) / mean(x) * (standard(x)^2 / 2 - (x - mean(x)) / mean(x))",
    ),
    "skewness": _form(
        "x",
        "mean(standard(x)^3)",
        "moment(x, w, 3) / moment(x, w, 2)^1.5",
        "z <- standard(x); z^3 - 3 * z - 1.5 * mean(z^3) * z^2",
    ),
    "kurtosis": _form(
        "x",
        "mean(standard(x)^4) - 3",
        "moment(x, w, 4) / moment(x, w, 2)^2 - 3",
        "z <- standard(x); z^4 - 4 * mean(z^3) * z - 2 * mean(z^4) * z^2",
    ),
    "median": _form("x", "median(x)", "wquantile(x, w, 0.5)"),
    "iqr": _form("x", "IQR(x)", "wquantile(x, w, 0.75) - wquantile(x, w, 0.25)"),
    "min": _form("x", "min(x)", "wquantile(x, w, 0)"),
    "max": _form("x", "max(x)", "wquantile(x, w, 1)"),
    "correlation": _form(
        "x, y",
        "cor(x, y)",
        "cross(x, y, w) / sqrt(moment(x, w, 2)) / sqrt(moment(y, w, 2))",
        "standard(x) * standard(y) - cor(x, y) * (standard(x)^2 + standard(y)^2) / 2",
    ),
    "covariance": _form(
        "x, y",
        "cov(x, y)",
        "cross(x, y, w) * sum(w) / (sum(w) - 1)",
        "(x - mean(x)) * (y - mean(y))",
    ),
    "slope": _form(
        "x, y",
        "cov(x, y) / var(x)",
        "cross(x, y, w) / moment(x, w, 2)",
        "dx <- x - mean(x); dx * (y - mean(y) - dx * cov(x, y) / var(x)) / var(x)",
    ),
    "ratio": _form(
        "x, y",
        "mean(x) / mean(y)",
        "sum(w * x) / sum(w * y)",
        "(x - y * mean(x) / mean(y)) / mean(y)",
    ),
    "mean_difference": _form(
        "a, b",
        "mean(a) - mean(b)",
        "average(a, w[[1]]) - average(b, w[[2]])",
        "list(a / length(a), -b / length(b))",
    ),
    "mean_ratio": _form(
        "a, b",
        "mean(a) / mean(b)",
        "average(a, w[[1]]) / average(b, w[[2]])",
        "list(a / length(a) / mean(b), -b / length(b) * mean(a) / mean(b)^2)",
    ),
    "median_difference": _form(
        "a, b", "median(a) - median(b)", "wquantile(a, w[[1]], 0.5) - wquantile(b, w[[2]], 0.5)"
    ),
    "cohens_d": _form(
        "a, b",
        "squares <- sum((a - mean(a))^2, (b - mean(b))^2); "
        "(mean(a) - mean(b)) / sqrt(squares / (length(a) + length(b) - 2))",
        f"squares <- {_POOLED}; "
        "(average(a, w[[1]]) - average(b, w[[2]])) / sqrt(squares / (sum(unlist(w)) - 2))",
    ),
    "f_statistic": _form(
        "...",
        "x <- c(...); fitted <- ave(x, rep(seq_len(...length()), lengths(list(...)))); "
        "between <- sum((fitted - mean(x))^2) / (...length() - 1); "
        "between / (sum((x - fitted)^2) / (length(x) - ...length()))",
        "n <- sapply(w, sum); means <- mapply(average, list(...), w); "
        "within <- sum(n * mapply(moment, list(...), w, 2)) / (sum(n) - length(n)); "
        "sum(n) * moment(means, n, 2) / (length(n) - 1) / within",
    ),
}
# Takes the response, then each column of the design matrix.
_LEAST_SQUARES = RForm(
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


def r_form(statistic: Statistic) -> RForm | None:
    """None for a statistic that only its author can put into R."""
    if isinstance(statistic, LeastSquares):
        return _LEAST_SQUARES
    if not isinstance(statistic, Builtin):
        return None
    family, _, rest = statistic.name.partition("(")
    number = rest and repr(float(rest.removesuffix(")")))
    if family == "quantile":
        return _form("x", f"quantile(x, {number}, names = FALSE)", f"wquantile(x, w, {number})")
    if family == "trimmed_mean":
        weighted = f"cut <- floor(round(sum(w), 6) * {number}); ranks(x, w, cut, sum(w) - cut)"
        return _form("x", f"mean(x, trim = {number})", weighted)
    return _FORMS.get(statistic.name)
