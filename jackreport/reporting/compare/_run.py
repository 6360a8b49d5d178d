"""Running the comparison that the report's parameters ask for."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import pandas as pd

from jackreport._errors import InputError, JackreportWarning, require_choice
from jackreport._options import spelled
from jackreport._results import as_json_values
from jackreport.analysis import Analysis, Case, Inputs, Request, analyze, with_source
from jackreport.reporting._provenance import save_json
from jackreport.reporting.compare._groups import Groups, load_groups
from jackreport.reporting.estimate._run import Results
from jackreport.resampling import PermutationResult, permutation_test

# With more groups than this, each is compared with the first alone.
MOST_FOR_ALL_PAIRS = 5


@dataclass(frozen=True)
class Contrast:
    """One group minus another. `effect` is Cohen's d, unless the values do not vary."""

    first: str
    second: str
    difference: Results
    effect: Results | None
    test: PermutationResult
    adjusted_pvalue: float

    @property
    def label(self) -> str:
        return f"{self.first} − {self.second}"

    @property
    def case(self) -> Case:
        return self.difference.cases[0]


@dataclass(frozen=True)
class Comparison:
    """`overall` tests all the groups at once; with two, it is the test of their difference."""

    groups: Groups
    statistic: str
    contrasts: tuple[Contrast, ...]
    overall: PermutationResult
    differences: Results  # every contrast, and every finding

    @property
    def single(self) -> bool:
        return len(self.contrasts) == 1

    def table(self) -> pd.DataFrame:
        """A row for each pair of groups."""
        rows = []
        for contrast in self.contrasts:
            case, effect = contrast.case, contrast.effect and contrast.effect.cases[0]
            rows.append(
                {
                    "first": contrast.first,
                    "second": contrast.second,
                    "difference": case.estimate,
                    "low": case.low,
                    "high": case.high,
                    "method": case.method,
                    "cohens_d": effect.estimate if effect else float("nan"),
                    "cohens_d_low": effect.low if effect else float("nan"),
                    "cohens_d_high": effect.high if effect else float("nan"),
                    "pvalue": contrast.test.pvalue,
                    "adjusted_pvalue": contrast.adjusted_pvalue,
                }
            )
        return pd.DataFrame(rows)

    def to_dict(self) -> dict[str, Any]:
        """Plain values that make strict JSON."""
        inputs = self.groups.inputs
        stored = {
            "schema": 1,
            "data": {"name": inputs.data.name, "sha256": inputs.data.sha256},
            "statistic": self.statistic,
            "paired": self.groups.paired,
            "groups": [{"name": k, "n": len(v)} for k, v in self.groups.samples.items()],
            "contrasts": self.table().to_dict("records"),
            "test": self.overall.to_dict(),
            "differences": self.differences.analysis.to_dict(),
        }
        return dict(as_json_values(stored))


def run(parameters: Mapping[str, Any]) -> Comparison:
    """Compare the groups that the template's parameters name. A report also saves the JSON."""
    request = Request(parameters, "compare")
    statistic = request.statistic
    require_choice("statistic", statistic, ["mean", "median"])
    groups = load_groups(request)
    names = list(groups.samples)
    if len(names) > 2 and groups.inputs.request.alternative != "two-sided":
        raise InputError(
            f"A one-sided comparison needs two groups, and there are {len(names)}.",
            f"Choose two with {spelled('groups')}, or leave out {spelled('alternative')}.",
        )
    everyone = len(names) <= MOST_FOR_ALL_PAIRS
    pairs = list(combinations(names, 2)) if everyone else [(name, names[0]) for name in names[1:]]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", JackreportWarning)  # the report shows the findings
        contrasts = _adjusted([_contrast(groups, *pair, statistic) for pair in pairs])
        overall = contrasts[0].test if len(names) == 2 else _overall(groups, statistic)
    differences = _together(groups, contrasts, overall)
    comparison = Comparison(groups, statistic, tuple(contrasts), overall, differences)
    save_json(comparison.to_dict())
    return comparison


def _analyzed(inputs: Inputs) -> Results:
    return Results(
        inputs, with_source(analyze(inputs.frame, inputs.statistic, **inputs.options()), inputs)
    )


def _tested(groups: Groups, samples: Mapping[str, pd.Series], statistic: str) -> PermutationResult:
    request = groups.inputs.request
    return permutation_test(
        tuple(samples.values()),
        statistic,
        kind="paired" if groups.paired else "independent",
        alternative=request.alternative,
        n_resamples=request.resamples,
        seed=request.chosen_seed,
        strata=groups.strata(*samples),
    )


def _contrast(groups: Groups, first: str, second: str, statistic: str) -> Contrast:
    name, samples = f"{statistic}_difference", {k: groups.samples[k] for k in (first, second)}
    varies = any(values.nunique() > 1 for values in samples.values())
    effect = _analyzed(groups.pair(first, second, "cohens_d")) if varies else None
    test = _tested(groups, samples, name)
    return Contrast(
        first, second, _analyzed(groups.pair(first, second, name)), effect, test, test.pvalue
    )


def _adjusted(contrasts: list[Contrast]) -> list[Contrast]:
    if len(contrasts) == 1:
        return contrasts
    from statsmodels.stats.multitest import multipletests

    holm = multipletests([contrast.test.pvalue for contrast in contrasts], method="holm")[1]
    return [replace(c, adjusted_pvalue=float(p)) for c, p in zip(contrasts, holm, strict=True)]


def _overall(groups: Groups, statistic: str) -> PermutationResult:
    """F on the values; for medians, on their ranks, as in the Kruskal–Wallis and Friedman tests."""
    samples = groups.samples
    if statistic == "median" and groups.paired:
        samples = dict(pd.DataFrame(samples).rank(axis=1).items())
    elif statistic == "median":
        ranks = pd.concat(samples).rank()
        samples = {name: ranks[name] for name in samples}
    return _tested(groups, samples, "f_statistic")


def _together(groups: Groups, contrasts: Sequence[Contrast], overall: PermutationResult) -> Results:
    """The contrasts as the groups of one analysis, for the estimate report's sections."""
    parts, findings = [], [*groups.inputs.data.findings, *groups.findings, *overall.findings]
    for contrast in contrasts:
        label, part = contrast.label if len(contrasts) > 1 else None, contrast.case.part
        own = [replace(f, group=label) for f in (*part.findings, *contrast.test.findings)]
        parts.append(replace(part, group=label, findings=tuple(own)))
        findings += own
    # The report writes such a p-value with "≤", and explains it beside the test.
    findings = [finding for finding in findings if finding.code != "smallest_pvalue"]
    inputs, settings = contrasts[0].difference.inputs, contrasts[0].difference.analysis.settings
    if len(contrasts) > 1:  # shared labels then read "first minus second", and name no one pair
        settings["between_order"] = order = ("first", "second")
        if len(inputs.data.numbers) == 2:
            settings |= {"between_order": None, "columns": order}
    parts = [
        replace(part, findings=tuple(f for f in part.findings if f in findings)) for part in parts
    ]
    return Results(inputs, Analysis(parts, findings, settings))
