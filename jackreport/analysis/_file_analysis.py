"""From a request to its analysis: read the file, shape its columns, and resample."""

import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError, suggest
from jackreport._options import spelled
from jackreport._results import Finding, as_json_values, gravest_first, names_in, unwarned
from jackreport.analysis._analyze import analyze
from jackreport.analysis._loading import Loaded, load_values
from jackreport.analysis._repeated_ids import repeated_ids
from jackreport.analysis._request import Request
from jackreport.analysis._result import Analysis
from jackreport.analysis._statistic_file import load_statistic, on_columns, split_file_statistic
from jackreport.analysis._success import as_yes_no
from jackreport.io import Columns, folded
from jackreport.resampling import prepare
from jackreport.stats import Custom, Regression, Statistic, as_statistic

STACKED_NAME, STACKED_VALUE = "column", "value"
_ROLES = ("by", "between", "strata", "cluster")


@dataclass(frozen=True)
class Inputs(Loaded):
    """What an estimate or a fit is made from.

    `frame` holds `columns` and the columns of the roles, incomplete rows included.
    """

    roles = (*_ROLES, "count", "trials")
    columns: tuple[str, ...]
    statistic: Statistic
    by: str | None
    between: str | None
    strata: str | None
    cluster: str | None
    whole: bool = False  # a user's function is given the table, as it can use no lone column
    success: str | None = None  # the category that `individuals` has written as 1
    trials: str | None = None

    @property
    def count(self) -> str | None:
        return None if self.trials else self.data.count

    def individuals(self) -> "Inputs":
        """The same, with the success written as 1 and a row for each individual."""
        frame, statistic = self.frame, self.statistic
        frame, success, doubts = as_yes_no(frame, self.columns, self.request.success, statistic)
        if self.count is not None:
            counted = prepare(
                np.arange(len(frame)), "mean", count=frame[self.count], missing="drop"
            )
            frame = frame.iloc[counted.data.arguments[0]].drop(columns=self.count)
        data = replace(self.data, findings=(*self.data.findings, *doubts))
        statistic = (success and statistic.for_yes_no) or statistic
        return replace(self, frame=frame, data=data, statistic=statistic, success=success)


@dataclass(frozen=True)
class FileAnalysis:
    """An `Analysis` that also has the two fields that released templates read."""

    inputs: Inputs
    analysis: Analysis

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__") or name == "analysis":
            raise AttributeError(name)
        return getattr(self.analysis, name)


def load_inputs(request: Request, model: Regression | None = None) -> Inputs:
    named = model or (_model(request) if request.formula else _named(request.statistic or "mean"))
    load = partial(load_values, request, [getattr(request, role) for role in _ROLES], named)
    data, whole = (
        (load(), False) if isinstance(named, Statistic) else _for_function(load, request, named)
    )
    columns = data.values
    roles = dict(zip(_ROLES, data.labels, strict=True))
    _require_distinct(() if request.formula else columns, roles | {"count": data.count})
    frame = _chosen_groups(data.frame, roles["between"] or roles["by"], request.groups)
    for name in frame.columns[frame.isna().all()]:
        raise InputError(f'Column "{name}" has no values.', "Choose another column.")
    if request.independent:
        frame, columns, roles["between"] = _stacked(frame, columns), (STACKED_VALUE,), STACKED_NAME
    if isinstance(named, Statistic):
        statistic = _fitted_to(named, request, frame, columns, roles["between"])
    else:
        _, name = split_file_statistic(str(request.statistic)) or ("", None)
        statistic = Custom(on_columns(named, columns, whole=whole), name=name)
        each = f"for each {spelled('columns')}, or for each group"
        statistic.how_called = "" if whole else f"Your function is given one NumPy array {each}."
    keywords: dict[str, Any] = {**roles, "whole": whole}
    return Inputs(request, data, frame, columns, statistic, **keywords)


def _for_function(
    load: Callable[..., Columns], request: Request, function: Callable[..., Any]
) -> tuple[Columns, bool]:
    """With no column named, a function gets the lone column if it can use it, or else the table."""
    if request.columns:
        return load(), False
    try:
        data = load()
    except InputError as refusal:
        data, error = None, refusal
    samples = 2 if request.between else 1
    if data and _works_on(function, data.frame[data.values[0]].dropna().to_numpy(), samples):
        return data, False
    with suppress(InputError):
        table = load(whole=True)
        if _works_on(function, table.frame[list(table.values)].dropna(), samples):
            return table, True
    if data is None:
        raise error
    return data, False


def _works_on(function: Callable[..., Any], sample: Any, copies: int) -> bool:
    try:
        with warnings.catch_warnings(action="ignore"):
            function(*(sample.copy() for _ in range(copies)))
    except (Exception, SystemExit):
        return False
    return True


def analyze_file(request: Request, coverage_runs: int | None = 0) -> FileAnalysis:
    """Findings are carried by the result, and not raised as warnings."""
    inputs = load_inputs(request)
    computing = {"workers": request.scheduler or request.workers, "coverage_runs": coverage_runs}
    keywords = inputs.keywords_for(analyze) | computing
    with unwarned():
        analysis = analyze(inputs.frame, inputs.statistic, **keywords)
    return FileAnalysis(inputs, with_source(analysis, inputs))


def _named(name: str) -> Any:
    """Found before the file is read, so that a slip in the name is told at once."""
    loaded = load_statistic(name)
    return as_statistic(loaded) if isinstance(loaded, str) else loaded


def _model(request: Request) -> Any:
    from jackreport.stats import model_by_name

    return model_by_name(request.model or "ols", request.formula)


def _require_distinct(columns: tuple[str, ...], roles: dict[str, str | None]) -> None:
    uses = [(spelled("columns"), name) for name in columns]
    uses += [(spelled(role), name) for role, name in roles.items() if name is not None]
    seen: dict[str, str] = {}
    for flag, name in uses:
        if name in seen:
            raise InputError(
                f'The column "{name}" is given to {seen[name]} and again to {flag}.',
                "Each column can have one job.",
            )
        seen[name] = flag


def _chosen_groups(frame: pd.DataFrame, column: str | None, wanted: list[str]) -> pd.DataFrame:
    if not wanted:
        return frame
    labels = list(frame[column].dropna().unique())
    alike = {folded(label): label for label in reversed(labels)}
    chosen = []
    for name in wanted:
        if name not in labels and folded(name) not in alike:
            raise InputError(f'No row has "{name}" in "{column}".', suggest(name, labels))
        chosen.append(name if name in labels else alike[folded(name)])
    return pd.concat([frame[frame[column] == label] for label in dict.fromkeys(chosen)])


def _stacked(frame: pd.DataFrame, columns: tuple[str, ...]) -> pd.DataFrame:
    """Each column becomes a group. Blank cells only mean that a sample is shorter."""
    others = [name for name in frame.columns if name not in columns]
    for name in {STACKED_NAME, STACKED_VALUE} & set(others):
        raise InputError(
            f'Separate samples cannot be grouped by a column named "{name}".', "Rename it."
        )
    parts = [
        frame[others].assign(**{STACKED_NAME: name, STACKED_VALUE: frame[name]}) for name in columns
    ]
    return pd.concat(parts).dropna(subset=[STACKED_VALUE])


def _fitted_to(
    named: Any, request: Request, frame: pd.DataFrame, columns: tuple[str, ...], between: str | None
) -> Statistic:
    """The statistic; between two groups, "mean" and "median" ask for the difference."""
    statistic = (between and named.difference) or named
    if between and statistic.shape == "pair":
        raise InputError(
            f'"{statistic.name}" relates two values in each row, so it cannot compare groups.',
            'For the ratio of two groups\' means, use "mean_ratio".'
            if statistic.null == 1
            else f"Leave out {spelled('independent', True)}."
            if request.independent
            else f"To estimate it in each group, give {spelled('by', between)} in place of "
            f"{spelled('between')}.",
        )
    if between is None or statistic.shape != "two":
        return statistic
    labels = frame[between].dropna().unique()
    if len(labels) > 2:
        listed = ", ".join(f'"{label}"' for label in labels[:8]) + ", ..." * (len(labels) > 8)
        raise InputError(
            f"A comparison needs two groups, and there are {len(labels):,}: {listed}.",
            "Give only two columns."
            if request.independent
            else f"Choose two, as in {spelled('groups', list(labels[:2]))}; "
            f"or use {spelled('by')}, to estimate each alone.",
        )
    if len(columns) > 1:
        raise InputError(
            f"{spelled('between')} compares groups in one column.", "Give only one column."
        )
    return statistic


def _unasked_clusters(inputs: Inputs) -> list[Finding]:
    request, frame, group = inputs.request, inputs.frame, inputs.between or inputs.by
    if inputs.cluster or request.independent or request.scheme or len(inputs.columns) != 1:
        return []
    if inputs.success is None:
        frame = as_yes_no(frame, inputs.columns, request.success, inputs.statistic).data
    if inputs.count or frame[inputs.columns[0]].dtype.kind != "f":
        return []
    unused = inputs.data.unused
    if inputs.by:  # A label that repeats only across separate analyses does no harm.
        within = unused.groupby(frame[inputs.by])
        unused = unused.loc[:, (within.nunique() < within.count()).any()] if unused.size else unused
    return repeated_ids(frame[inputs.columns[0]], frame[group] if group else None, unused)


def with_source(analysis: Analysis, inputs: Inputs) -> Analysis:
    """The same analysis, also recording the file and any doubts about how it was read."""
    data, request = inputs.data, inputs.request
    source = {
        "name": data.name,
        "sha256": data.sha256,
        "reading": request.loading,
        "groups": request.groups,
        "independent": request.independent,
    }
    settings = analysis.settings | {"columns": data.values, "data": source}
    settings |= {role: name for role in ("count", "success") if (name := getattr(inputs, role))}
    if request.statistic and split_file_statistic(request.statistic):
        settings["statistic_file"] = request.statistic
    findings = gravest_first(
        [*inputs.reading_findings(), *_unasked_clusters(inputs), *analysis.findings]
    )
    fields = {"_settings": as_json_values(settings), "_names": names_in(data.frame)}
    return analysis._replaced(_inputs=inputs, findings=findings, **fields)
