"""Choose a model by its kind, from Python or from text."""

import inspect
from typing import Any

from jackreport._errors import InputError, require_choice, suggest
from jackreport.stats._call_text import read_call
from jackreport.stats._regression import Regression

# The options of each kind. In text, a value without a name goes to the first.
KINDS: dict[str, tuple[str, ...]] = {
    "ols": (),
    "logit": ("weights",),
    "probit": ("weights",),
    "poisson": ("weights",),
    "glm": ("family", "link", "weights"),
    "quantile": ("quantile",),
    "robust": ("norm",),
    "gee": ("family", "link", "groups", "correlation"),
}
CURVES = ("michaelis_menten", "logistic4", "exponential", "logistic_growth", "power", "nls")
KINDS |= dict.fromkeys(CURVES, ("start",))


def ols(formula: str) -> Regression:
    """The least-squares coefficients of a formula, as a statistic that runs in compiled code.

    Parameters
    ----------
    formula : str
        Such as "y ~ x + C(group)". It is interpreted, and never run as Python.

    Returns
    -------
    Statistic
        Its terms are the coefficients, named as in statsmodels. Call it on a table to get them.

    Examples
    --------
    >>> import jackreport as jr
    >>> engel = jr.read_table("example:engel")
    >>> line = jr.stats.ols("foodexp ~ income")
    >>> line(engel).round(2).to_dict()
    {'Intercept': 147.48, 'income': 0.49}
    >>> round(float(jr.jackknife(engel, line).se["income"]), 3)
    0.066
    """
    from jackreport.stats._ols import LeastSquares

    return LeastSquares(formula)


def model(formula: str, kind: Any, **options: Any) -> Regression:
    """The coefficients of a model or a curve, as a statistic that is refitted to each resample.

    Parameters
    ----------
    formula : str
        Such as "dead ~ log(dose)". A binomial response is 0 and 1, or two categories of which the
        second in sorted order counts as 1.
    kind : str or statsmodels class
        "ols", "logit", "probit", "poisson", "glm", "quantile", "robust" or "gee". The curves are
        "michaelis_menten", "logistic4", "exponential", "logistic_growth" and "power", or "nls" for
        a formula with parameters of your own.
    **options
        - `family`, for "glm" and "gee": "gaussian" (the default), "binomial", "poisson", "gamma",
          "inverse_gaussian" or a statsmodels family.
        - `link`, likewise: "identity", "log", "logit", "probit", "cloglog", "inverse" or "sqrt".
        - `weights`, for "logit", "probit", "poisson" and "glm": a column. For counts out of a
          total, write "I(killed / total) ~ dose" with `weights="total"`.
        - `quantile`, for "quantile": 0.5 by default.
        - `norm`, for "robust": "huber" (the default) or "bisquare".
        - `correlation`, for "gee": "exchangeable" (the default) or "independence".
        - `groups`, for "gee". It needs the resampler's `cluster=`, whose clusters are its groups
          unless this column names smaller ones. A cluster that is drawn twice counts as two.
        - `start`, for a curve: first guesses, such as `{"Km": 0.1}`. Only "nls" needs them.
        - A statsmodels class takes its own options, and `fit={...}` for those of its `fit` method.

    Returns
    -------
    Statistic
        Its terms are the coefficients. Call it on a table to get them.

    Examples
    --------
    >>> import jackreport as jr
    >>> engel = jr.read_table("example:engel")
    >>> median_line = jr.stats.model("foodexp ~ income", "quantile", quantile=0.5)
    >>> round(float(median_line(engel)["income"]), 2)
    0.56
    """
    if not isinstance(kind, str):
        from jackreport.stats._any_model import AnyModel

        maker = getattr(kind, "__self__", kind)  # smf.logit is Logit.from_formula
        if not (inspect.isclass(maker) and hasattr(maker, "fit")):
            raise InputError(
                f"{kind!r:.60} is not a kind of model.",
                f"Give a statsmodels class, not a fitted model, or one of: {', '.join(KINDS)}.",
            )
        return AnyModel(formula, maker, options)
    _require_kind(kind)
    for name in options.keys() - KINDS[kind]:
        hint = suggest(name, KINDS[kind]) if KINDS[kind] else "It takes none."
        raise InputError(f'A "{kind}" model has no option "{name}".', hint)
    if kind == "ols":
        return ols(formula)
    if kind in CURVES:
        from jackreport.stats._curves import Curve

        return Curve(formula, kind, options.get("start"))
    from jackreport.stats._models import Model

    return Model(formula, kind, {k: value for k, value in options.items() if value is not None})


def model_by_name(text: str | None, formula: str | None = None, **more: Any) -> Regression:
    """From "quantile(0.9)" and a formula, or from one text such as "logit(y ~ x)".

    `more` are further options. A curve's named values are first guesses, as in "nls(a=1, b=2)".
    """
    before = (text or "").partition("~")[0]
    if formula is None and text and before.count("(") == before.count(")"):
        return ols(text)  # a bare formula
    example = "logit(y ~ x)" if formula is None else "glm(family=gamma, link=log)"
    kind, values, options = read_call(text or "ols", example)
    _require_kind(kind)
    if formula is None:
        formula = values.pop(0) if values else ""
    if kind in CURVES and options:
        options = {"start": options | dict(more.pop("start", {}))}
    options |= more
    if len(values) > len(KINDS[kind]):
        raise InputError(f'"{text:.80}" has too many values.', f'Write it as in "{example}".')
    return model(formula, kind, **(dict(zip(KINDS[kind], values, strict=False)) | options))


def _require_kind(kind: str) -> None:
    if kind == "logistic":  # three models go by that name
        raise InputError(
            'Unknown model "logistic".',
            'Did you mean "logit", for a yes/no outcome? The curves are "logistic4", for a '
            'response to a dose, and "logistic_growth".',
        )
    require_choice("model", kind, KINDS)
