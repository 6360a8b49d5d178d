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
    """The least-squares coefficients of a formula such as "y ~ x + C(group)", on the fast path."""
    from jackreport.stats._ols import LeastSquares

    return LeastSquares(formula)


def model(formula: str, kind: Any, **options: Any) -> Regression:
    """The coefficients of a statsmodels fit, refitted to each resample.

    `kind` is "logit", "probit" or "poisson"; "glm" with `family` and `link`; "quantile" with
    `quantile`; "robust" with `norm`; or "gee" with `family`, `link`, `groups` and `correlation`.
    The curves are "michaelis_menten", "logistic4", "exponential", "logistic_growth" and "power",
    or "nls" for a formula with parameters, whose first guesses are in `start={"Km": 0.1, ...}`.
    It may also be a statsmodels class, which gets the options, and `fit={...}` for its fit method.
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
    require_choice("model", kind, KINDS)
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
    require_choice("model", kind, KINDS)
    if formula is None:
        formula = values.pop(0) if values else ""
    if kind in CURVES and options:
        options = {"start": options | dict(more.pop("start", {}))}
    options |= more
    if len(values) > len(KINDS[kind]):
        raise InputError(f'"{text:.80}" has too many values.', f'Write it as in "{example}".')
    return model(formula, kind, **(dict(zip(KINDS[kind], values, strict=False)) | options))
