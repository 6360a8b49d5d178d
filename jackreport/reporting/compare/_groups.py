"""The groups to compare, from a long table or from a column for each."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError, suggest
from jackreport._results import Finding
from jackreport._rounding import counted
from jackreport.analysis import Inputs, Request, load_inputs
from jackreport.io import listed_rows
from jackreport.stats import as_statistic

MAX_GROUPS = 20
_AS_IN_ESTIMATE = ["data", "columns", "between", "groups", "strata", "level", "alternative"]
_AS_IN_ESTIMATE += ["resamples", "seed", "r_seed", "sheet", "reading"]
PARAMETERS = [*_AS_IN_ESTIMATE, "labels", "paired", "subject", "statistic"]
_EXAMPLE = {"data": "example:anes96", "columns": ["age"], "between": "vote"}
_EXAMPLE_LABELS = {"0": "Clinton", "1": "Dole"}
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


def load_groups(parameters: Mapping[str, Any]) -> Groups:
    """Read the file that the template's parameters name, and split it into its groups."""
    given = {name: parameters[name] for name in PARAMETERS if is_given(parameters.get(name))}
    given.setdefault("data", _EXAMPLE["data"])
    if given["data"] == _EXAMPLE["data"] and not {"columns", "between"} & set(given):
        given = {"labels": _EXAMPLE_LABELS, **given, **_EXAMPLE}
    _require_a_design(given)
    subject = given.get("subject")
    paired = bool(subject or given.get("paired"))
    request = {name: given.get(name) for name in _AS_IN_ESTIMATE} | {
        "statistic": "f_statistic",  # takes any number of groups
        "cluster": subject,
        "independent": not paired and "between" not in given,
    }
    inputs = _relabelled(load_inputs(Request.from_parameters(request)), given.get("labels", {}))
    groups = _by_subject(inputs) if subject else Groups(inputs, _samples(inputs), paired)
    _require_groups(groups)
    return replace(groups, findings=(*groups.findings, *_check_strata(groups)))


def is_given(value: Any) -> bool:
    """Whether a parameter is set: 0 is a value, but nothing else that is false."""
    return bool(value) or (value == 0 and value is not False)


def _require_a_design(given: Mapping[str, Any]) -> None:
    n_columns, long = len(given.get("columns", ())), "between" in given
    if (long and n_columns > 1) or (not long and n_columns < 2):
        raise InputError(
            "The groups to compare are not clear.",
            "Give one column of values and `between`, the column that names their groups "
            "(-P columns=mass -P between=diet); or give a column for each group "
            "(-P columns=before -P columns=after).",
        )
    for name in ("subject", "groups", "labels"):
        if name in given and not long:
            raise InputError(
                f"`{name}` goes with `between`, which was not given.",
                "With a column for each group, list them in order, and set paired=true if each "
                "row is one subject.",
            )
    if long and given.get("paired") and "subject" not in given:
        raise InputError(
            "The rows of different groups cannot be paired without knowing which go together.",
            "Give `subject`, the column that names each row's pair.",
        )
    if "strata" in given and (given.get("paired") or "subject" in given):
        raise InputError("Each pair is already a stratum of its own.", "Leave out `strata`.")


def _relabelled(inputs: Inputs, labels: Mapping[Any, Any]) -> Inputs:
    if not labels:
        return inputs
    names = {str(code): str(name) for code, name in labels.items()}
    known = inputs.data.frame[inputs.between].dropna().unique()
    for code in names.keys() - set(known):
        raise InputError(f'No row has "{code}" in "{inputs.between}".', suggest(code, known))
    frame = inputs.frame.copy()
    frame[inputs.between] = frame[inputs.between].replace(names)
    request = replace(inputs.request, groups=[names.get(g, g) for g in inputs.request.groups])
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
