"""`compare`, from a table or from the file that a request names."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import pandas as pd

from jackreport._errors import InputError, JackreportWarning, require_choice
from jackreport._options import spelled
from jackreport._results import READING, Finding, gravest_first, warn
from jackreport.analysis._compare._comparison import Comparison
from jackreport.analysis._compare._contrasts import adjusted, contrast, overall_test
from jackreport.analysis._compare._layout import arrange, require_a_design
from jackreport.analysis._request import Request
from jackreport.io import Columns, load_columns
from jackreport.streams import Seed, as_stream

# With more groups than this, each is compared with the first alone.
_MOST_FOR_ALL_PAIRS = 5


def compare(
    table: Any,
    columns: str | Sequence[str],
    *,
    between: str | None = None,
    statistic: Any = "mean",
    subject: str | None = None,
    paired: bool = False,
    strata: str | None = None,
    groups: Sequence[Any] | None = None,
    labels: Mapping[Any, Any] | None = None,
    level: float = 0.95,
    alternative: str = "two-sided",
    n_resamples: int = 9999,
    seed: Seed = None,
    missing: str = "raise",
) -> Comparison:
    """Compare two or more groups: each difference with its interval, Cohen's d and a test."""
    require_choice("statistic", statistic, ["mean", "median"])
    require_choice("missing", missing, ["raise", "drop"])
    columns = [columns] if isinstance(columns, str) else list(columns)
    design = (between, groups or (), labels or {}, subject, paired, strata)
    layout = arrange(pd.DataFrame(table), columns, *design, missing)
    names = list(layout.samples)
    if len(names) > 2 and alternative != "two-sided":
        raise InputError(
            f"A one-sided comparison needs two groups, and there are {len(names)}.",
            f"Choose two with {spelled('groups')}, or leave out {spelled('alternative')}.",
        )
    everyone = len(names) <= _MOST_FOR_ALL_PAIRS
    pairs = list(combinations(names, 2)) if everyone else [(name, names[0]) for name in names[1:]]
    options = {"level": level, "alternative": alternative, "n_resamples": n_resamples}
    options["seed"] = as_stream(seed).seed
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", JackreportWarning)  # raised below, under their groups
        contrasts = adjusted([contrast(layout, *pair, statistic, options) for pair in pairs])
        overall = contrasts[0].test if len(names) == 2 else overall_test(layout, statistic, options)
    comparison = Comparison(layout, statistic, contrasts, overall)
    warn(comparison.findings)
    return comparison


@dataclass(frozen=True)
class Source:
    request: Request
    data: Columns
    keywords: dict[str, Any]  # of `compare`, with columns spelled as in the file


def compare_file(request: Request) -> Comparison:
    """Findings are carried by the result, and not raised as warnings."""
    roles = {role: getattr(request, role) for role in ("between", "subject", "strata")}
    require_a_design(request.columns or ["(the only one)"], paired=request.paired, **roles)
    reading = {"sheet": request.sheet, **request.reading}
    data = load_columns(
        request.data, request.columns or None, list(roles.values()), drop=False, **reading
    )
    keywords = request.keywords_for(compare) | dict(zip(roles, data.labels, strict=True))
    keywords["missing"] = "drop"
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", JackreportWarning)
        comparison = compare(data.frame, data.numbers, **keywords)
    notes = [Finding(READING, "note", note) for note in data.notes]
    findings = gravest_first([*data.findings, *notes, *comparison.findings])
    return comparison._replaced(_inputs=Source(request, data, keywords), findings=findings)
