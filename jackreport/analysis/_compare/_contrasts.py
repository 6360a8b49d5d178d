"""One group against another: its effect, its effect size and its test."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from jackreport.analysis._analyze import analyze
from jackreport.analysis._cases import Case
from jackreport.analysis._compare._layout import Layout
from jackreport.analysis._result import Analysis
from jackreport.resampling import PermutationResult, permutation_test


@dataclass(frozen=True)
class Contrast:
    """One group minus another. `size` is Cohen's d, unless the values do not vary."""

    first: str
    second: str
    analysis: Analysis
    size: Case | None
    test: PermutationResult
    adjusted_pvalue: float

    @property
    def label(self) -> str:
        return f"{self.first} − {self.second}"

    @property
    def case(self) -> Case:
        return self.analysis._estimates[0]


def contrast(
    layout: Layout, first: str, second: str, statistic: str, options: Mapping[str, Any]
) -> Contrast:
    name, samples = f"{statistic}_difference", {k: layout.samples[k] for k in (first, second)}

    def analyzed(name: str) -> Analysis:
        strata, data = layout.strata_of(first, second), tuple(samples.values())
        return analyze(data, name, paired=layout.paired, strata=strata, missing="drop", **options)

    varies = any(values.nunique() > 1 for values in samples.values())
    size = analyzed("cohens_d")._estimates[0] if varies else None
    test = _tested(layout, samples, name, options)
    return Contrast(first, second, analyzed(name), size, test, test.pvalue)


def adjusted(contrasts: list[Contrast]) -> list[Contrast]:
    if len(contrasts) == 1:
        return contrasts
    from statsmodels.stats.multitest import multipletests

    holm = multipletests([contrast.test.pvalue for contrast in contrasts], method="holm")[1]
    return [replace(c, adjusted_pvalue=float(p)) for c, p in zip(contrasts, holm, strict=True)]


def overall_test(layout: Layout, statistic: str, options: Mapping[str, Any]) -> PermutationResult:
    """F on the values; for medians, on their ranks, as in the Kruskal–Wallis and Friedman tests."""
    samples = layout.samples
    if statistic == "median" and layout.paired:
        samples = dict(pd.DataFrame(samples).rank(axis=1).items())
    elif statistic == "median":
        ranks = pd.concat(samples).rank()
        samples = {name: ranks[name] for name in samples}
    return _tested(layout, samples, "f_statistic", options)


def _tested(
    layout: Layout, samples: Mapping[str, pd.Series], statistic: str, options: Mapping[str, Any]
) -> PermutationResult:
    return permutation_test(
        tuple(samples.values()),
        statistic,
        kind="paired" if layout.paired else "independent",
        strata=layout.strata_of(*samples),
        **{name: value for name, value in options.items() if name != "level"},
    )
