"""What an analysis of a file estimated, in plain words, for the terminal and the report alike."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from jackreport._rounding import percent, significant, span, to_uncertainty
from jackreport.analysis._file_analysis import FileAnalysis
from jackreport.analysis._group_analysis import GroupAnalysis, Recommendation
from jackreport.io import is_number
from jackreport.resampling import METHODS, PermutationResult

_NOUNS = {
    "var": "variance",
    "sd": "standard deviation",
    "cv": "coefficient of variation",
    "kurtosis": "excess kurtosis",
    "iqr": "interquartile range",
    "min": "minimum",
    "max": "maximum",
}
_OF_TWO_COLUMNS = {
    "correlation": "correlation between {0} and {1}",
    "covariance": "covariance of {0} and {1}",
    "slope": "slope of {1} on {0}",
    "ratio": "ratio of mean {0} to mean {1}",
    "mean_ratio": "ratio of mean {0} to mean {1}",
    "mean_difference": "difference in means ({0} minus {1})",
    "median_difference": "difference in medians ({0} minus {1})",
    "cohens_d": "standardised difference, Cohen's d ({0} minus {1})",
}
_BETWEEN_GROUPS = {
    "mean_ratio": "ratio of mean {column} ({0} over {1})",
    "mean_difference": "difference in mean {column} ({0} minus {1})",
    "median_difference": "difference in median {column} ({0} minus {1})",
    "cohens_d": "standardised difference in {column} (Cohen's d, {0} minus {1})",
}
# The value that means no difference or no association.
_NO_EFFECT = dict.fromkeys(_OF_TWO_COLUMNS, 0.0) | {"ratio": 1.0, "mean_ratio": 1.0}
_JACKKNIFE_TITLES = {
    "se": "jackknife normal",
    "t": "jackknife t",
    "pseudovalue": "jackknife pseudovalue",
}


@dataclass(frozen=True)
class Case:
    """One term of one group. `label` tells it from the others, and `quantity` follows "the"."""

    part: GroupAnalysis
    term: str
    label: str
    quantity: str
    n: int

    def of(self, by_term: Any) -> Any:
        """This term's share of a result's field."""
        return by_term[self.term] if isinstance(by_term, pd.Series | pd.DataFrame) else by_term

    @property
    def estimate(self) -> float:
        return self.of(self.part.bootstrap.estimate)

    @property
    def se(self) -> float:
        return self.of(self.part.bootstrap.se)

    @property
    def best(self) -> Recommendation:
        return self.part.recommended[self.term]

    def intervals(self) -> pd.DataFrame:
        table = self.part.table()
        return table[table["term"] == self.term].reset_index(drop=True)

    def rounded(self, value: float, *, plain: bool = False) -> str:
        return to_uncertainty(value, self.uncertainty, plain=plain)

    def span(self, low: float, high: float, *, plain: bool = False) -> str:
        return span(low, high, self.uncertainty, plain=plain)

    @property
    def uncertainty(self) -> float:
        # A few wild replicates can make the standard error far wider than the interval.
        width = self.best.high - self.best.low
        return min(self.se, width / 2) if width > 0 else self.se


def cases_of(result: FileAnalysis) -> list[Case]:
    several = len(result.analysis.terms) > 1
    cases = []
    for group, part in result.analysis.groups.items():
        for term in part.bootstrap.terms:
            # A bare number would read as part of the result.
            named = f"{result.inputs.by} {group}" if group and is_number(group) else group
            label = ", ".join(name for name in (named, term if several else None) if name)
            what = quantity(result, term if several else None)
            cases.append(Case(part, term, label, what, _rows_behind(result, part, term)))
    return cases


def _rows_behind(result: FileAnalysis, part: GroupAnalysis, term: str) -> int:
    """A statistic of each compared group alone rests on that group's rows."""
    inputs, order = result.inputs, result.analysis.settings["between_order"]
    if not order or term not in order or getattr(inputs.statistic, "shape", "") != "column":
        return part.bootstrap.n
    rows = inputs.frame.dropna()
    own = rows[inputs.between] == term
    return int((own & (rows[inputs.by] == part.group) if inputs.by else own).sum())


def quantity(result: FileAnalysis, term: str | None = None) -> str:
    """What is estimated, as "median of mass": for one term of several, or for them all."""
    inputs, order = result.inputs, result.analysis.settings["between_order"]
    name, columns = inputs.statistic.name, [column_title(c) for c in inputs.data.numbers]
    if inputs.request.formula:
        return (
            ("intercept" if term == "Intercept" else f"coefficient of {term}")
            if term
            else f"coefficients of {inputs.request.formula}"
        )
    if name in _OF_TWO_COLUMNS and len(columns) == 2:
        return _OF_TWO_COLUMNS[name].format(*columns)
    if name in _BETWEEN_GROUPS and order:
        return _BETWEEN_GROUPS[name].format(*order, column=columns[0])
    if name == "f_statistic":
        groups = f" between the groups of {inputs.between}" if inputs.request.between else ""
        return f"F statistic of {listed(columns)}{groups}"
    noun = _noun(name) if hasattr(inputs.statistic, "shape") else f'statistic "{name}"'
    if term in inputs.data.numbers:
        return f"{noun} of {column_title(str(term))}"
    if order and term in order:
        return f"{noun} of {listed(columns)} in {term}"
    whole = f"{noun} of {listed(columns)}"
    whole += f" ({', '.join(order)})" if order and inputs.request.between else ""
    return f"term {term} of the {whole}" if term else whole


def column_title(name: str) -> str:
    """A column with no name of its own is known by its position."""
    return f"column {name}" if name.isdecimal() and len(name) < 3 else name


def _noun(name: str) -> str:
    call = re.fullmatch(r"(quantile|trimmed_mean)\((.*)\)", name)
    if call is None:
        return _NOUNS.get(name, name)
    share = percent(float(call[2]))
    return f"{share} quantile" if call[1] == "quantile" else f"{share} trimmed mean"


def no_effect(result: FileAnalysis) -> float | None:
    """The value against which a comparison is judged, if the statistic is one."""
    return 0.0 if result.inputs.request.formula else _NO_EFFECT.get(result.inputs.statistic.name)


def method_title(method: str) -> str:
    """An interval method's name in prose."""
    return METHODS[method].title if method in METHODS else _JACKKNIFE_TITLES.get(method, method)


def confidence(result: FileAnalysis) -> str:
    """The level, as "95%" or "one-sided 95%"."""
    request = result.inputs.request
    return ("" if request.alternative == "two-sided" else "one-sided ") + percent(request.level)


def article(level: str) -> str:
    return "an" if level.startswith("8") else "a"


def listed(names: Sequence[object]) -> str:
    *others, last = map(str, names)
    return f"{', '.join(others)} and {last}" if others else last


def capitalized(phrase: str) -> str:
    return phrase[:1].upper() + phrase[1:]


def pvalue_text(
    test: PermutationResult, value: float | None = None, *, term: str | None = None
) -> str:
    """Such as "= 0.03", or "≤ 0.0002" when no random arrangement was as extreme as the data."""
    found = test._tests[test.terms.index(term) if term else 0]
    value = found.value if value is None else value
    at_floor = not test.exact and not found.n_extreme and value < 1
    return f"{'≤' if at_floor else '='} {significant(value, 2)}"
