"""The groups to compare, from a long table or from a column for each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError, suggest
from jackreport._options import spelled
from jackreport._results import Finding
from jackreport._rounding import counted
from jackreport.analysis._file_analysis import _chosen_groups, _stacked
from jackreport.io import listed_rows

MAX_GROUPS = 20
_UNEVEN_SHARES = 0.1


@dataclass(frozen=True)
class Layout:
    """`samples` holds each group's complete values; when `paired`, they match row by row."""

    samples: dict[str, pd.Series]
    measure: str | None  # the column measured, unless each group is a column of its own
    between: str | None
    paired: bool
    strata: pd.Series | None  # by row
    n_used: int
    dropped: tuple[Any, ...]
    findings: tuple[Finding, ...]

    def strata_of(self, *names: str) -> tuple[np.ndarray, ...] | None:
        """The stratum of each value in the named groups."""
        if self.strata is None:
            return None
        return tuple(self.strata[self.samples[name].index].to_numpy() for name in names)


def arrange(
    table: pd.DataFrame,
    columns: list[str],
    between: str | None,
    groups: Sequence[Any],
    labels: Mapping[Any, Any],
    subject: str | None,
    paired: bool,
    strata: str | None,
    missing: str,
) -> Layout:
    require_a_design(columns, between, subject, paired, strata)
    used = [name for name in (*columns, between, subject, strata) if name is not None]
    for name in (name for name in used if name not in table.columns):
        raise InputError(f'There is no column "{name}".', suggest(name, table.columns))
    frame = table[list(dict.fromkeys(used))]
    frame = frame if frame.index.is_unique else frame.reset_index(drop=True)
    of_row, paired = None if strata is None else frame[strata], bool(paired or subject)
    measure, column = columns[0], between
    if between:
        frame = _relabelled(frame, between, groups, labels)
    elif not paired:
        frame, measure, column = _stacked(frame, tuple(columns)), "value", "column"
    complete = frame.dropna()
    if missing == "raise" and len(complete) < len(frame):
        raise InputError(
            "Some rows have a missing value.", 'Pass missing="drop" to leave them out.'
        )
    dropped, findings = tuple(frame.index.difference(complete.index)), []
    if column is None:
        samples = {name: complete[name] for name in columns}
    elif subject:
        samples, findings = _by_subject(frame, measure, subject, column)
        complete = complete[complete[subject].isin(next(iter(samples.values())).index)]
    else:
        names = frame[column].dropna().unique()
        samples = {name: complete[measure][complete[column] == name].rename(name) for name in names}
    if dropped:
        findings.append(_left_out(dropped, len(frame)))
    _require_groups(samples, between, paired)
    if of_row is not None:
        findings += _check_strata([of_row[values.index] for values in samples.values()])
    n_used, measured = complete.index.nunique(), measure if between else None
    return Layout(samples, measured, between, paired, of_row, n_used, dropped, tuple(findings))


def require_a_design(
    columns: Sequence[str], between: str | None, subject: str | None, paired: bool, strata: Any
) -> None:
    if (between and len(columns) != 1) or (not between and len(columns) < 2):
        raise InputError(
            "The groups to compare are not clear.",
            "Give one column of values and the column that names their groups "
            f"({spelled('columns', ['mass'])} {spelled('between', 'diet')}); or give a column for "
            f"each group ({spelled('columns', ['before', 'after'])}).",
        )
    if between and paired and not subject:
        raise InputError(
            "The rows of different groups cannot be paired without knowing which go together.",
            f"Give {spelled('subject')}, the column that names each row's pair.",
        )
    if strata and (paired or subject):
        raise InputError(
            "Each pair is already a stratum of its own.", f"Leave out {spelled('strata')}."
        )


def _relabelled(
    frame: pd.DataFrame, between: str, groups: Sequence[Any], labels: Mapping[Any, Any]
) -> pd.DataFrame:
    frame = frame.copy()
    frame[between] = frame[between].astype(object).map(str, na_action="ignore")
    names = {str(code): str(name) for code, name in labels.items()}
    known = frame[between].dropna().unique()
    for code in names.keys() - set(known):
        raise InputError(f'No row has "{code}" in "{between}".', suggest(code, known))
    frame = _chosen_groups(frame, between, list(map(str, groups)))
    return frame.assign(**{between: frame[between].replace(names)})


def _by_subject(
    frame: pd.DataFrame, value: str, subject: str, group: str
) -> tuple[dict[str, pd.Series], list[Finding]]:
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
    return {name: wide[name] for name in names}, findings


def _left_out(rows: tuple[Any, ...], total: int) -> Finding:
    return Finding(
        "dropped_rows",
        "warning" if len(rows) > 0.1 * total else "note",
        f"Left out for a missing value: {len(rows):,} of the {total:,} rows ({listed_rows(rows)}).",
        "If values went missing for a reason, the rows that remain are not a fair sample.",
    )


def _require_groups(samples: dict[str, pd.Series], between: str | None, paired: bool) -> None:
    if not 2 <= len(samples) <= MAX_GROUPS:
        raise InputError(
            f'"{between}" holds {counted(len(samples), "group")}, and from 2 to {MAX_GROUPS} can '
            "be compared.",
            f"Check that it is the column of groups, or choose some with {spelled('groups')}.",
        )
    for name, values in samples.items():
        if len(values) < 2:
            what = "complete pair" if paired else "value"
            raise InputError(
                f'The group "{name}" has {counted(len(values), what)}, too few to compare.',
                "Check the pairing." if paired else f"Leave it out with {spelled('groups')}.",
            )


def _check_strata(strata: list[pd.Series]) -> list[Finding]:
    shares = pd.DataFrame([part.value_counts(normalize=True) for part in strata]).fillna(0)
    if (shares.max() - shares.min()).sum() / 2 <= _UNEVEN_SHARES:
        return []
    return [
        Finding(
            "uneven_strata",
            "warning",
            f"The groups are spread unevenly over {strata[0].name}. The permutation test "
            "allows for that, but the difference and the effect size are not adjusted for it.",
            "For an adjusted difference, use the regression template with both columns.",
        )
    ]
