"""Check a user's data, statistic and labels, and turn them into a problem to resample."""

import copy
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError, no_such_column, require_choice
from jackreport._results import Finding
from jackreport._types import BoolArray, IntArray
from jackreport.resampling._engine._pairing_findings import misaligned
from jackreport.resampling._engine._problem import Problem, RowNames
from jackreport.stats import Custom, Dataset, Individuals, Statistic, as_statistic, is_table

UNNAMED_LABELS = "(labels)"  # in the settings, for strata or clusters that are no column
_MOST_INDIVIDUALS = 10**15
# Fewer are as quickly drawn one by one, and get what a file with a row for each would.
_FEW_INDIVIDUALS, _LEAST_MEAN_COUNT = 1000, 8


def prepare(
    data: Any,
    statistic: Any,
    *,
    paired: bool = False,
    strata: Any = None,
    cluster: Any = None,
    count: Any = None,
    missing: str = "raise",
    vectorized: bool | None = None,
) -> Problem:
    """Validate everything that the bootstrap and the jackknives have in common.

    With `count`, the rows of the problem are the individuals that the given rows stand for.
    """
    require_choice("missing", missing, ["raise", "drop"])
    dataset = as_dataset(data, paired)
    by_count = read_labels("count", count, dataset)
    if by_count and by_count.column is not None:
        dataset = dataset.holding(tuple(_without(a, by_count.column) for a in dataset.arguments))
    lone = dataset.arguments[0]
    one_column = len(dataset.arguments) == 1 and not is_table(lone) and np.ndim(lone) == 1
    numeric = one_column and np.asarray(lone).dtype.kind in "fiub"
    chosen = _as_vectorized(as_statistic(statistic, one_column=numeric), vectorized)
    if chosen.by_cluster and one_column and np.ndim(cluster) == 1:
        labelled = pd.DataFrame(pd.Series(lone, name=getattr(lone, "name", None) or "data"))
        labelled[UNNAMED_LABELS] = getattr(read_labels("cluster", cluster, dataset), "values", None)
        dataset, cluster = Dataset((labelled,)), UNNAMED_LABELS
    by_stratum = read_labels("strata", strata, dataset)
    by_cluster = read_labels("cluster", cluster, dataset)
    labels = [given for given in (by_stratum, by_cluster) if given is not None]
    if labels:
        dataset = replace(
            dataset,
            design_columns=tuple(given.column for given in labels if given.column is not None),
            cluster_column=by_cluster.column if by_cluster else None,
        )
    names = RowNames.of(dataset)
    incomplete = _incomplete_rows(dataset, chosen)
    for given in filter(None, [*labels, by_count]):
        incomplete |= pd.isna(given.values)
    findings = tuple(misaligned(dataset, {"stratum": strata, "cluster": cluster}))
    kept: slice | IntArray = slice(None)
    if incomplete.any():
        findings += (_drop_or_refuse(np.flatnonzero(incomplete), dataset.n, names, missing),)
        kept = np.flatnonzero(~incomplete)
        dataset, names = dataset.holding(dataset.take(kept)), names.keeping(kept)
    if by_count:
        counts = _whole_counts(by_count.values[kept], by_count, names)
        present = np.flatnonzero(counts)
        kept, counts = np.flatnonzero(~incomplete)[present], counts[present]
        dataset, names = dataset.holding(dataset.take(present)), names.keeping(present)
        if min(dataset.sizes):
            individuals, names = Individuals(dataset, counts), names.counting(counts)
            kept = kept[individuals.cell_of_row] if labels else kept
            worth_it = individuals.n > max(_FEW_INDIVIDUALS, _LEAST_MEAN_COUNT * dataset.n)
            dataset = individuals if worth_it else dataset.holding(individuals.arguments)
    _require_rows(dataset, dropped=int(incomplete.sum()))
    return Problem(
        data=dataset,
        statistic=chosen,
        row_names=names,
        strata=by_stratum.values[kept] if by_stratum else None,
        clusters=by_cluster.values[kept] if by_cluster else None,
        n_dropped=int(incomplete.sum()),
        findings=findings,
        settings={
            "paired": bool(paired),
            "strata": by_stratum.description if by_stratum else None,
            "cluster": by_cluster.description if by_cluster else None,
            "missing": missing,
            **({"count": by_count.description} if by_count else {}),
        },
    )


def _as_vectorized(statistic: Statistic, vectorized: bool | None) -> Statistic:
    if vectorized not in (None, True, False):
        raise InputError(f"vectorized must be True, False or None, not {vectorized!r:.60}.")
    if vectorized is None or not isinstance(statistic, Custom):
        return statistic
    told = copy.copy(statistic)
    told.vectorized, told.twin = bool(vectorized), statistic.twin if vectorized else None
    return told


def _without(table: Any, column: Any) -> Any:
    return table[[name for name in table.columns if name != column]] if is_table(table) else table


def _whole_counts(given: np.ndarray, source: "Labels", names: RowNames) -> IntArray:
    counts = pd.to_numeric(pd.Series(given), errors="coerce").to_numpy(np.float64)
    whole = np.round(counts)
    wrong = ~((whole >= 0) & (np.abs(counts - whole) < 1e-9))
    name = "count" if source.column is None else f'"{source.column}"'
    for row in np.flatnonzero(wrong)[:1]:
        raise InputError(
            f"In {names.describe(row)}, {name} is {given[row]}, which cannot be a number of "
            "individuals.",
            "Counts are whole numbers from 0 up. Percentages, densities and survey weights do not "
            "say how many were observed.",
        )
    if whole.sum() > _MOST_INDIVIDUALS:
        raise InputError(f"{name} adds up to {whole.sum():.3g}, too many to count exactly.")
    return whole.astype(np.int64)


def as_dataset(data: Any, paired: bool) -> Dataset:
    """A private copy of the data, so that later changes to it cannot alter a result."""
    several = isinstance(data, tuple) and not (data and all(map(np.isscalar, data)))
    arguments = tuple(map(_as_argument, data if several else [data]))
    if not arguments:
        raise InputError("The data are an empty tuple.", "Give at least one sample.")
    lengths = [len(argument) for argument in arguments]
    if paired and len(set(lengths)) > 1:
        raise InputError(
            f"Paired samples must be equally long, but their lengths are {lengths}.",
            "Leave out paired=True if the samples are independent.",
        )
    return Dataset(arguments, paired=bool(paired) or len(arguments) == 1)


def _as_argument(data: Any) -> Any:
    if isinstance(data, Mapping):
        try:
            data = pd.DataFrame(data)
        except ValueError as error:
            raise InputError(
                f"A dict is read as a table, and this one cannot be: {error}.",
                "Give independent samples as a tuple: (a, b).",
            ) from None
    if isinstance(data, pd.DataFrame) and data.columns.has_duplicates:
        twice = data.columns[data.columns.duplicated()][0]
        raise InputError(f'Two columns are named "{twice}".', "Give them distinct names.")
    if isinstance(data, pd.DataFrame | pd.Series):
        return data.copy()
    if type(data).__module__.startswith("polars.") and hasattr(data, "__len__"):
        return data.clone()
    if isinstance(data, np.ma.MaskedArray):
        return np.ma.filled(data.astype(np.float64), np.nan)
    try:
        array = np.array(data)
    except ValueError:
        raise InputError(
            "The data are a list of lists of different lengths.",
            "Give independent samples as a tuple: (a, b).",
        ) from None
    if array.ndim == 0:
        is_path = isinstance(data, str) or hasattr(data, "__fspath__")
        raise InputError(
            f"{data!r:.60} is not data to resample.",
            "Read a file with jr.read_table(path)." if is_path else "Give a list, array or table.",
        )
    if array.dtype.kind == "U" and not isinstance(data, np.ndarray):
        return np.array(data, dtype=object)  # keeps numbers among text as numbers
    return array


@dataclass(frozen=True)
class Labels:
    """One label for each row, and the column they came from, if any."""

    values: np.ndarray
    column: Any = None

    @property
    def description(self) -> str:
        return UNNAMED_LABELS if self.column is None else str(self.column)


def read_labels(role: str, given: Any, dataset: Dataset) -> Labels | None:
    """Labels from a column name, one label per row, or a tuple of those for several samples."""
    if given is None:
        return None
    samples = dataset.arguments[: len(dataset.sizes)]
    if isinstance(given, str | int | float | np.generic):
        for table in samples:
            if not is_table(table):
                raise InputError(
                    f"{role}={given!r} names a column, but the data are not a table.",
                    "Give one label for each row instead.",
                )
            if given not in list(table.columns):
                raise no_such_column(given, table.columns)
        return Labels(np.concatenate([np.asarray(table[given]) for table in samples]), given)
    by_sample = len(samples) > 1 and isinstance(given, tuple) and not np.isscalar(given[0])
    parts = [pd.Series(part).to_numpy() for part in (given if by_sample else [given])]
    lengths = tuple(map(len, parts))
    if lengths != (dataset.sizes if by_sample else (dataset.n,)):
        raise InputError(
            f"{role} has {' + '.join(map(str, lengths))} labels "
            f"for {' + '.join(map(str, dataset.sizes))} rows.",
            "Give one label for each row, or the name of one column.",
        )
    return Labels(np.concatenate(parts))


def _incomplete_rows(dataset: Dataset, statistic: Statistic) -> BoolArray:
    masks = []
    for argument in dataset.arguments:
        if is_table(argument):
            mask = np.zeros(len(argument), dtype=bool)
            for name in statistic.columns_used(argument):
                mask |= pd.isna(np.asarray(argument[name]))
        else:
            mask = pd.isna(np.asarray(argument))
            mask = mask.any(axis=tuple(range(1, mask.ndim)))
        masks.append(mask)
    return np.logical_or.reduce(masks) if dataset.paired else np.concatenate(masks)


def _drop_or_refuse(rows: IntArray, n: int, names: RowNames, missing: str) -> Finding:
    which = names.listing(rows)
    count = f"{len(rows):,} of the {n:,} rows {'has' if len(rows) == 1 else 'have'} a missing value"
    if missing == "raise":
        raise InputError(f"{count} ({which}).", 'Pass missing="drop" to leave such rows out.')
    return Finding(
        "dropped_rows",
        "warning" if len(rows) > 0.1 * n else "note",
        f"{count} and {'was' if len(rows) == 1 else 'were'} left out ({which}).",
        "If values went missing for a reason, such as being too small to measure, the rows that "
        "remain are not a fair sample. Say in your report how many were left out.",
    )


def _require_rows(dataset: Dataset, dropped: int) -> None:
    several = len(dataset.sizes) > 1
    for number, size in enumerate(dataset.sizes):
        if size < (1 if several else 2):
            raise InputError(
                f"{f'Sample {number + 1} has' if several else 'The data have'} "
                f"{'no rows' if size == 0 else 'only one row'}"
                f"{f' after {dropped} with missing values were left out' if dropped else ''}.",
                "Resampling needs at least two rows, and is only useful with ten or so.",
            )
