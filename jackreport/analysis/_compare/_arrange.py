"""From a long table, or a column for each group, to the cells of a comparison."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError, no_such_column, suggest
from jackreport._options import spelled
from jackreport._results import Finding, capitalized, names_in
from jackreport._rounding import counted
from jackreport.analysis._compare._effects import suited
from jackreport.analysis._compare._group_layout import Cell, Design, Layout, Outcome
from jackreport.analysis._success import as_yes_no
from jackreport.io import folded, is_number, listed_rows
from jackreport.resampling import prepare
from jackreport.stats import Builtin

MAX_GROUPS = 20
_UNEVEN_SHARES = 0.1


def arrange(
    table: pd.DataFrame,
    design: Design,
    effect: Builtin,
    *,
    groups: Sequence[Any],
    control: Any,
    labels: Mapping[Any, Any],
    success: Any,
    missing: str,
) -> Layout:
    require_a_design(design)
    used = [*design.columns, *design.roles.values()]
    for name in (name for name in used if name not in table.columns):
        raise no_such_column(name, table.columns)
    frame = table[used] if table.index.is_unique else table[used].reset_index(drop=True)
    if design.count:  # refused here, while a wrong count can still be told by its row
        counts = frame[[design.count]].dropna()
        prepare(counts.assign(**{design.columns[0]: 0.0}), "mean", count=design.count)
    rows, values = _long(frame, design)
    present = list(rows["between"].dropna().unique())
    shown = {_as_name(name): str(label) for name, label in labels.items()}
    rows["between"] = _merged(rows["between"], shown)
    names, control = _chosen_groups(rows, design, groups, control, shown)
    wanted = (rows["between"].isin(names) | (rows["between"].isna() & (not groups))).to_numpy()
    rows, values = rows[wanted], values[wanted]

    gaps = rows.isna().any(axis=1).to_numpy() | values.isna().any(axis=1).to_numpy()
    if missing == "raise" and gaps.any():
        raise InputError(
            "Some rows have a missing value.", 'Pass missing="drop" to leave them out.'
        )
    dropped = tuple(rows.index[gaps].unique())
    findings = [_left_out(dropped, rows.index.nunique())] if dropped else []
    levels = _levels(rows, design)
    paired = _is_paired(rows, design)
    outcomes, kept = [], []
    for measure, column in values.items():
        numbers, event, doubts = as_yes_no(column, (), success, effect)
        findings += doubts
        own_effect = suited(effect, numbers)
        own = rows.assign(value=numbers.to_numpy(float, na_value=np.nan))
        cells, unmatched = [], 0
        for level in levels:
            part = own if level is None else own[own["factor"] == level]
            complete = _complete_subjects(part, design, names) if paired else part.dropna()
            if paired and design.subject:
                unmatched += part["subject"].nunique() - complete["subject"].nunique()
            kept.append(complete.index)
            cells += [_cell(complete, design, name, level, shown, paired) for name in names]
        if unmatched:
            findings.append(_unmatched(unmatched, own["subject"].nunique()))
        named = measure if design.between else None
        outcomes.append(Outcome(named, own_effect, event, tuple(cells)))
    findings += _check_strata(outcomes[0].cells, design)
    findings += _check_clusters(rows, design)
    layout = Layout(
        design=design,
        outcomes=tuple(outcomes),
        groups=tuple(names),
        levels=tuple(levels),
        control=control,
        paired=paired,
        names=names_in(table),
        n_used=kept[0].append(kept[1:]).nunique(),
        dropped=dropped,
        findings=tuple(findings),
    )
    known = [*layout.nameable, *present]
    return replace(layout, names=layout.names.labelled(shown, known))


def require_a_design(design: Design) -> None:
    if len(design.columns) < (1 if design.between else 2):
        raise InputError(
            "The groups to compare are not clear.",
            "Give a column of values and the column that names their groups "
            f"({spelled('columns', ['mass'])} {spelled('between', 'diet')}); or give a column for "
            f"each group ({spelled('columns', ['before', 'after'])}).",
        )
    if design.between and design.paired and not design.subject:
        raise InputError(
            "The rows of different groups cannot be paired without knowing which go together.",
            f"Give {spelled('subject')}, the column that names each row's pair.",
        )
    if design.subject and not design.between:
        raise InputError(
            "With a column for each group, each row is a subject already.",
            f"Give {spelled('paired', True)} in place of {spelled('subject')}.",
        )
    if design.strata and (design.paired or design.subject):
        raise InputError(
            "Each pair is already a stratum of its own.", f"Leave out {spelled('strata')}."
        )
    if design.count and design.subject:
        raise InputError(
            "A row cannot be one subject and also stand for several.",
            f"For counts of pairs, give a column for each group, with {spelled('paired', True)}.",
        )
    jobs: dict[str, str] = {}
    for role, name in [*(("columns", name) for name in design.columns), *design.roles.items()]:
        if name in jobs:
            raise InputError(
                f'The column "{name}" is given to {spelled(jobs[name])} and again to '
                f"{spelled(role)}.",
                "Each column can have one job.",
            )
        jobs[name] = role


def _long(frame: pd.DataFrame, design: Design) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row for each measurement: what each role's column says of it, and its values."""
    rows = pd.DataFrame({role: frame[name] for role, name in design.roles.items()}, frame.index)
    values = frame[list(design.columns)]
    if design.paired and not design.between:
        rows["subject"] = np.arange(len(rows))
    if not design.between:
        # Blank cells only mean that a sample is shorter.
        present = [values[name].notna() | design.paired for name in values]
        pairs = list(zip(values, present, strict=True))
        rows = pd.concat([rows[there].assign(between=name) for name, there in pairs])
        values = pd.concat([values[name][there] for name, there in pairs]).to_frame("value")
    for role in {"between", "factor"} & set(rows):
        rows[role] = rows[role].astype(object).map(_as_name, na_action="ignore")
    independent = next((role for role in ("cluster", "subject") if role in rows), None)
    rows["unit"] = pd.factorize(rows[independent])[0] if independent else np.arange(len(rows))
    return rows, values


def _as_name(value: Any) -> str:
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _merged(groups: pd.Series, shown: Mapping[str, str]) -> pd.Series:
    """Groups that are given one name become one group."""
    first: dict[str, str] = {}
    names = groups.dropna().unique()
    return groups.map({name: first.setdefault(shown.get(name, name), name) for name in names})


def _chosen_groups(
    rows: pd.DataFrame, design: Design, asked: Sequence[Any], control: Any, shown: Mapping[str, str]
) -> tuple[list[str], str | None]:
    present = list(rows["between"].dropna().unique())
    where = f'"{design.between}"' if design.between else "the columns given"
    spellings = {folded(shown.get(name, name)): name for name in present}
    spellings |= {folded(name): name for name in reversed(present)}

    def found(wanted: Any) -> str:
        name = _as_name(wanted)
        name = name if name in present else spellings.get(folded(shown.get(name, name)), "")
        if not name:
            problem = f'No row has "{wanted}" in' if design.between else f'"{wanted}" is not among'
            raise InputError(f"{problem} {where}.", suggest(str(wanted), present))
        return name

    control = None if control is None else found(control)
    names = [*([control] if control else []), *(map(found, asked) if asked else present)]
    names = list(dict.fromkeys(names))
    if not 2 <= len(names) <= MAX_GROUPS:
        raise InputError(
            f"{capitalized(where)} holds {counted(len(names), 'group')}, and from 2 to "
            f"{MAX_GROUPS} can be compared.",
            f"Check that it is the column of groups, or choose some with {spelled('groups')}.",
        )
    return names, control


def _levels(rows: pd.DataFrame, design: Design) -> list[Any]:
    """In rising order if they are numbers, and otherwise as first seen."""
    if design.factor is None:
        return [None]
    levels = pd.Series(rows["factor"].dropna().unique())
    if not 2 <= len(levels) <= MAX_GROUPS:
        raise InputError(
            f'"{design.factor}" holds {counted(len(levels), "level")}, and a second factor can '
            f"have from 2 to {MAX_GROUPS}.",
            "For a measured quantity, fit a curve instead."
            if len(levels) > 1
            else f"Leave out {spelled('factor')}.",
        )
    if all(map(is_number, levels)):
        return list(levels.sort_values(key=lambda names: pd.to_numeric(names, errors="coerce")))
    return list(levels)


def _is_paired(rows: pd.DataFrame, design: Design) -> bool:
    """A subject may instead stay in one group, and be measured at each level of the factor."""
    if "subject" not in rows:
        return False
    keys = [role for role in ("subject", "between", "factor") if role in rows]
    named = rows.dropna(subset=keys)
    repeated = named[named.duplicated(keys, keep=False)]
    for (who, where, *_), alike in repeated.groupby(keys, sort=False):
        raise InputError(
            f'{design.subject} "{who}" has {len(alike)} values for "{where}" '
            f"({listed_rows(tuple(alike.index))}).",
            "Pairing needs one value for each subject and group. For repeats, give "
            f"{spelled('cluster', design.subject)} in place of {spelled('subject')}.",
        )
    return design.factor is None or named.groupby("subject")["between"].nunique().max() > 1


def _complete_subjects(rows: pd.DataFrame, design: Design, groups: list[str]) -> pd.DataFrame:
    """The rows of subjects with a value in every group, in the order first seen."""
    order = pd.Index(rows["subject"].dropna().unique())
    rows = rows.dropna()
    rows = rows[(rows.groupby("subject")["between"].transform("size") == len(groups)).to_numpy()]
    if design.cluster and (rows.groupby("subject")["cluster"].nunique() > 1).any():
        raise InputError(
            f'Some subjects are in more than one cluster of "{design.cluster}".',
            "Give each subject a name of its own, or check the clusters.",
        )
    return rows.iloc[np.argsort(order.get_indexer(rows["subject"]), kind="stable")]


def _cell(
    rows: pd.DataFrame,
    design: Design,
    group: str,
    level: str | None,
    shown: Mapping[str, str],
    paired: bool,
) -> Cell:
    own, name = rows[rows["between"] == group], shown.get(group, group)
    own = own[own["count"] != 0] if "count" in own else own
    index = pd.Index(own["subject"], name=design.subject) if design.subject else own.index
    values = pd.Series(own["value"].to_numpy(float), index, name=name)
    cell = Cell(group, level, values, own.drop(columns="value"))
    if cell.n_units < 2:
        what = "cluster" if design.cluster else "complete pair" if paired else "value"
        at = "" if level is None else f" where {design.factor} is {level}"
        raise InputError(
            f'The group "{name}" has {counted(cell.n_units, what)}{at}, too few to compare.',
            "One cluster cannot show how much clusters vary, so the experiment needs repeating."
            if design.cluster
            else "Check the pairing."
            if paired
            else f"Leave it out with {spelled('groups')}.",
        )
    return cell


def _left_out(rows: tuple[Any, ...], total: int) -> Finding:
    return Finding(
        "dropped_rows",
        "warning" if len(rows) > 0.1 * total else "note",
        f"Left out for a missing value: {len(rows):,} of the {total:,} rows ({listed_rows(rows)}).",
        "If values went missing for a reason, the rows that remain are not a fair sample.",
    )


def _unmatched(count: int, total: int) -> Finding:
    return Finding(
        "unpaired_rows",
        "warning" if count > 0.1 * total else "note",
        f"Left out for lacking a value in some group: {counted(count, 'subject')}.",
        "If they dropped out for a reason, those that remain are not a fair sample.",
    )


def _check_strata(cells: Sequence[Cell], design: Design) -> Iterator[Finding]:
    if design.strata is None:
        return
    totals = [pd.Series(c.counts).groupby(c.rows["strata"].to_numpy()).sum() / c.n for c in cells]
    shares = pd.DataFrame(totals).fillna(0)
    if (shares.max() - shares.min()).sum() / 2 > _UNEVEN_SHARES:
        yield Finding(
            "uneven_strata",
            "warning",
            f"The groups are spread unevenly over {design.strata}. The permutation test "
            "allows for that, but the difference and the effect size are not adjusted for it.",
            f"To compare the groups within each, give {spelled('factor', design.strata)}.",
        )


def _check_clusters(rows: pd.DataFrame, design: Design) -> Iterator[Finding]:
    if design.cluster is None or "subject" in rows:
        return
    if shared := int((rows.groupby("cluster")["between"].nunique() > 1).sum()):
        yield Finding(
            "clusters_span_groups",
            "note",
            f"{shared:,} of the {rows['cluster'].nunique():,} clusters of {design.cluster} have "
            "rows in more than one group, and each is kept together, like a matched set.",
            "If the clusters were only numbered afresh in each group, give each its own name.",
        )
