"""The groups to compare, from a long table or from a column for each."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError, suggest
from jackreport._options import spelled
from jackreport._results import Finding
from jackreport._rounding import counted
from jackreport.analysis import Inputs, Request, load_inputs
from jackreport.io import listed_rows
from jackreport.stats import as_statistic

MAX_GROUPS = 20
_UNEVEN_SHARES = 0.1


@dataclass(frozen=True)
class Groups:
    """`samples` holds each group's complete values; when `paired`, they match row by row."""

    inputs: Inputs
    samples: dict[str, pd.Series]
    paired: bool
    findings: tuple[Finding, ...] = ()

    @property
    def measure(self) -> str | None:
        """The column measured, unless each group is a column of its own."""
        return self.inputs.columns[0] if self.inputs.request.between else None

    def strata(self, *names: str) -> tuple[np.ndarray, ...] | None:
        """The stratum of each value in the named groups."""
        if self.inputs.strata is None:
            return None
        of_row = self.inputs.data.frame[self.inputs.strata]
        return tuple(of_row[self.samples[name].index].to_numpy() for name in names)

    def pair(self, first: str, second: str, statistic: str) -> Inputs:
        """Two groups, as the estimate report would have loaded them for this statistic."""
        inputs = replace(self.inputs, statistic=as_statistic(statistic), cluster=None)
        if self.paired or self.measure is None:
            inputs = replace(inputs, data=replace(inputs.data, numbers=(first, second)))
        if self.paired:
            frame = pd.DataFrame({name: self.samples[name] for name in (first, second)})
            return replace(inputs, frame=frame, columns=(first, second), between=None)
        rows = [inputs.frame[inputs.frame[inputs.between] == name] for name in (first, second)]
        return replace(inputs, frame=pd.concat(rows))


def load_groups(request: Request) -> Groups:
    """Read the file that the request names, and split it into its groups."""
    _require_a_design(request)
    subject = request.subject
    paired = bool(subject or request.paired)
    as_estimate = request.but(
        report="estimate",
        statistic="f_statistic",  # takes any number of groups
        cluster=subject,
        independent=not (paired or request.between),
    )
    inputs = _relabelled(load_inputs(as_estimate), request.labels)
    groups = _by_subject(inputs) if subject else Groups(inputs, _samples(inputs), paired)
    _require_groups(groups)
    return replace(groups, findings=(*groups.findings, *_check_strata(groups)))


def _require_a_design(request: Request) -> None:
    n_columns, long = len(request.columns), request.between
    if (long and n_columns > 1) or (not long and n_columns < 2):
        raise InputError(
            "The groups to compare are not clear.",
            "Give one column of values and the column that names their groups "
            f"({spelled('columns', ['mass'])} {spelled('between', 'diet')}); or give a column for "
            f"each group ({spelled('columns', ['before', 'after'])}).",
        )
    if long and request.paired and not request.subject:
        raise InputError(
            "The rows of different groups cannot be paired without knowing which go together.",
            f"Give {spelled('subject')}, the column that names each row's pair.",
        )
    if request.strata and (request.paired or request.subject):
        raise InputError(
            "Each pair is already a stratum of its own.", f"Leave out {spelled('strata')}."
        )


def _relabelled(inputs: Inputs, labels: Mapping[Any, Any]) -> Inputs:
    if not labels:
        return inputs
    names = {str(code): str(name) for code, name in labels.items()}
    known = inputs.data.frame[inputs.between].dropna().unique()
    for code in names.keys() - set(known):
        raise InputError(f'No row has "{code}" in "{inputs.between}".', suggest(code, known))
    frame = inputs.frame.copy()
    frame[inputs.between] = frame[inputs.between].replace(names)
    request = inputs.request.but(groups=[names.get(g, g) for g in inputs.request.groups])
    return replace(inputs, frame=frame, request=request)


def _samples(inputs: Inputs) -> dict[str, pd.Series]:
    complete = inputs.frame.dropna()
    if inputs.between is None:
        return {name: complete[name] for name in inputs.columns}
    values, group = complete[inputs.columns[0]], complete[inputs.between]
    names = inputs.frame[inputs.between].dropna().unique()
    return {name: values[group == name].rename(name) for name in names}


def _by_subject(inputs: Inputs) -> Groups:
    frame, (value,), subject, group = inputs.frame, inputs.columns, inputs.cluster, inputs.between
    complete = frame.dropna()
    for (who, where), rows in complete.groupby([subject, group], sort=False).groups.items():
        if len(rows) > 1:
            raise InputError(
                f'{subject} "{who}" has {len(rows)} values for "{where}" '
                f"({listed_rows(tuple(rows))}).",
                "Pairing needs one value for each subject and group, so average the repeats.",
            )
    names, subjects = frame[group].dropna().unique(), frame[subject].dropna().unique()
    wide = complete.pivot(index=subject, columns=group, values=value)
    wide = wide.reindex(index=subjects, columns=names).rename_axis(index=subject).dropna()
    findings = []
    if unmatched := len(subjects) - len(wide):
        message = f"Left out for lacking a value in some group: {counted(unmatched, 'subject')}."
        advice = "If they dropped out for a reason, those that remain are not a fair sample."
        severe = unmatched > 0.1 * len(subjects)
        findings.append(Finding("unpaired_rows", "warning" if severe else "note", message, advice))
    frame = frame.assign(**{value: frame[value].where(frame[subject].isin(wide.index))})
    samples = {name: wide[name] for name in names}
    return Groups(replace(inputs, frame=frame), samples, True, tuple(findings))


def _require_groups(groups: Groups) -> None:
    if not 2 <= len(groups.samples) <= MAX_GROUPS:
        raise InputError(
            f'"{groups.inputs.between}" holds {counted(len(groups.samples), "group")}, and from 2 '
            f"to {MAX_GROUPS} can be compared.",
            "Check that `between` names the column of groups, or choose some with `groups`.",
        )
    for name, values in groups.samples.items():
        if len(values) < 2:
            what = "complete pair" if groups.paired else "value"
            raise InputError(
                f'The group "{name}" has {counted(len(values), what)}, too few to compare.',
                "Check `subject` or the columns."
                if groups.paired
                else "Leave it out with `groups`.",
            )


def _check_strata(groups: Groups) -> list[Finding]:
    strata = groups.strata(*groups.samples)
    if strata is None:
        return []
    shares = pd.DataFrame([pd.Series(part).value_counts(normalize=True) for part in strata]).fillna(
        0
    )
    if (shares.max() - shares.min()).sum() / 2 <= _UNEVEN_SHARES:
        return []
    return [
        Finding(
            "uneven_strata",
            "warning",
            f"The groups are spread unevenly over {groups.inputs.strata}. The permutation test "
            "allows for that, but the difference and the effect size are not adjusted for it.",
            "For an adjusted difference, use the regression template with both columns.",
        )
    ]
