"""How a report speaks of each generalised linear, robust and quantile model."""

from dataclasses import replace
from typing import Any

from jackreport._rounding import percent
from jackreport.stats._regression import Wording

_CHANCE = 'the chance of "{y}"'
_FAMILIES = {"Poisson": "Poisson", "InverseGaussian": "inverse Gaussian", "Gaussian": "Gaussian"}
_LINKS = {"CLogLog": "complementary log–log", "InversePower": "inverse", "Sqrt": "square-root"}
# By statsmodels' names for the family and the link.
_KNOWN: dict[tuple[str, str], dict[str, str]] = {
    ("Gaussian", "Identity"): {"title": "regression"},
    ("Binomial", "Logit"): {
        "title": "logistic regression",
        "ratio": "odds ratio",
        "multiplied": 'the odds of "{y}" are',
    },
    ("Binomial", "Probit"): {"title": "probit regression"},
    ("Binomial", "Log"): {"ratio": "risk ratio", "multiplied": f"{_CHANCE} is"},
    ("Binomial", "Identity"): {"changes": f"{_CHANCE} changes by"},
    ("Poisson", "Log"): {"title": "Poisson regression", "ratio": "rate ratio"},
}


def wording_of(kind: str, family: Any, options: dict[str, Any]) -> Wording:
    if kind == "robust":
        norm = "Huber's" if options["norm"] == "huber" else "Tukey's bisquare"
        return Wording("robust regression", f"{norm} M-estimation", "typically, {y} changes by")
    if kind == "quantile":
        share = options["quantile"]
        name = "median" if share == 0.5 else f"{percent(share)} quantile"
        subject = f"the {name} of {{y}}"
        return Wording(
            f"{name} regression", "the simplex method", f"{subject} changes by", "", f"{subject} is"
        )
    name, link = type(family).__name__, type(family.link).__name__
    general = Wording(
        f"{_FAMILIES.get(name, name.lower())} regression ({_LINKS.get(link, link.lower())} link)",
        "maximum likelihood" if kind == "glm" else "generalised estimating equations",
        Wording.changes if link == "Identity" else "",
        "ratio of means" if link == "Log" else "",
        "on average, {y} is",
    )
    wording = replace(general, **_KNOWN.get((name, link), {}))
    return wording if kind == "glm" else replace(wording, title=f"GEE {wording.title}")
