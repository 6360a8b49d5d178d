"""A column that the analysis left out, whose repeated labels suggest that rows come in clusters."""

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from jackreport._options import can_set, spelled
from jackreport._results import Finding
from jackreport.io import names_a_subject

_FEWEST_LABELS, _FEWEST_UNNAMED = 3, 5
_ALIKE, _CLEARLY_ALIKE = 0.05, 0.001  # p-values, with and without a name that says as much


def repeated_ids(
    values: pd.Series, groups: pd.Series | None, unused: pd.DataFrame
) -> list[Finding]:
    """A finding for the likeliest column of `unused`, if any. All three share their index."""
    rows = pd.DataFrame({"value": values.to_numpy()}, index=values.index)
    rows["group"] = 0 if groups is None else pd.factorize(groups.to_numpy())[0]
    rows = rows[~rows.index.duplicated() & rows["value"].notna() & (rows["group"] >= 0)]
    unused = unused[~unused.index.duplicated()].reindex(rows.index)
    found = [_about(str(name), labels, rows) for name, labels in unused.items()]
    ranked = sorted(filter(None, found), key=lambda pair: pair[0])
    return [finding for _, finding in ranked[:1]]


def _about(name: str, labels: pd.Series, rows: pd.DataFrame) -> tuple[tuple, Finding] | None:
    try:
        codes, distinct = pd.factorize(labels)
    except TypeError:  # cells that are lists
        return None
    rows, count = rows.assign(label=codes)[codes >= 0], len(distinct)
    sizes = np.bincount(rows["label"])
    if count < _FEWEST_LABELS or 2 * sizes[sizes > 1].sum() < len(labels):
        return None
    named = names_a_subject(name)
    cells, n_groups = rows.groupby(["group", "label"]).ngroups, rows["group"].nunique()
    if count == cells == n_groups:  # another name for the groups
        return None
    nested = cells == count and n_groups > 1
    if not named and not (count >= _FEWEST_UNNAMED and _could_be_ids(distinct, sizes)):
        return None
    pvalue = _alike_within_labels(rows, n_groups, count, nested)
    alike = pvalue < (_ALIKE if named else _CLEARLY_ALIKE)
    # Chance would seldom keep every label of so many rows within one group.
    if not (alike or named or (nested and len(rows) >= 2 * count)):
        return None
    once_in_each = cells == len(rows) and n_groups > 1
    role = "subject" if once_in_each and can_set("subject") else "cluster"
    finding = Finding(
        "repeated_ids",
        "warning" if nested or (alike and (named or once_in_each)) else "note",
        f'The {len(rows):,} rows were treated as independent, but "{name}" has only {count:,} '
        f"different values{', each within one group' if nested else ''}"
        f"{', and rows that share one are alike' if alike else ''}. If they share an animal, a "
        "plot or the like, the interval and any test can be far off.",
        f"If so, keep those rows together with {spelled(role, name)}.",
    )
    return (finding.severity == "note", not named, pvalue), finding


def _could_be_ids(distinct: pd.Index, sizes: np.ndarray) -> bool:
    """Text, or a run of whole numbers that, unlike measurements, occur about equally often."""
    numbers = pd.to_numeric(pd.Series(np.asarray(distinct, dtype=object)), errors="coerce")
    if numbers.isna().any():
        return True
    return bool((np.diff(np.sort(numbers)) == 1).all() and sizes.max() <= 2 * sizes.min())


def _alike_within_labels(rows: pd.DataFrame, n_groups: int, n_labels: int, nested: bool) -> float:
    """The p-value of a one-way analysis of variance, of the values less their groups' means."""
    values = pd.to_numeric(rows["value"], errors="coerce").astype(float)
    residuals = values - values.groupby(rows["group"]).transform("mean")
    shared = residuals.groupby(rows["label"]).transform("mean")
    df_between = n_labels - (n_groups if nested else 1)
    df_within = len(rows) - n_groups - df_between
    between, within = (shared**2).sum(), ((residuals - shared) ** 2).sum()
    if min(df_between, df_within) < 1 or not between > 0:
        return 1.0
    with np.errstate(all="ignore"):
        return float(fdtrc(df_between, df_within, between / df_between / (within / df_within)))
