"""Categories as 1 and 0: which one is the success, and the column written that way."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from jackreport._errors import InputError, suggest
from jackreport._options import spelled
from jackreport._results import Finding, listed
from jackreport.io import as_text, folded
from jackreport.stats import Regression, Statistic, is_table

# Pairs that say by themselves which of them counts as 1.
_ANSWERS = {"yes": "no", "y": "n", "true": "false", "present": "absent", "positive": "negative"}
_MOST_NAMED = 6


class YesNo(NamedTuple):
    data: Any
    success: str | None  # as the data spell it; None if they are left as they were
    findings: tuple[Finding, ...] = ()


def as_yes_no(data: Any, columns: Sequence[Any], success: Any, statistic: Any = None) -> YesNo:
    """The data with 1 for the success and 0 for any other category. Missing values stay missing.

    `columns` are those to change, in a table; of a model, only the response is. With no `success`,
    words such as yes and no are changed if the statistic has a form for them.
    """
    if success is None and not suits_yes_no(statistic):
        return YesNo(data, None)
    if isinstance(statistic, Regression) and is_table(data):
        columns = statistic.columns_used(data)[:1]
    several = isinstance(data, tuple) and not all(map(np.isscalar, data))
    samples = [pd.DataFrame(s) if isinstance(s, dict) else s for s in (data if several else [data])]
    parts = [part for sample in samples for part in _parts(sample, columns)]
    if not parts or (success is None and any(p.dtype.kind in "biuf" for p in parts)):
        return YesNo(data, None)
    seen = list(dict.fromkeys(as_text(value) for part in parts for value in part.dropna().unique()))
    name = listed([f'"{part.name}"' for part in parts if part.name is not None] or ["the data"])
    label = evident_success(seen) if success is None else _spelled_as_seen(success, seen, name)
    if label is None:
        return YesNo(data, None)
    coded = [_coded(sample, columns, label) for sample in samples]
    findings = () if success is None else _findings(label, seen, name)
    if isinstance(statistic, Regression):
        said = f'In the model, {name} is 1 where it was "{label}", and otherwise 0.'
        findings = (*findings, Finding("model_coding", "note", said))
    return YesNo(tuple(coded) if several else coded[0], label, findings)


def suits_yes_no(statistic: Any) -> bool:
    if not isinstance(statistic, Statistic):
        return False
    return statistic.reads == "yes_no" or statistic.for_yes_no is not None


def evident_success(seen: Sequence[str]) -> str | None:
    """The "yes" of a column that holds nothing but yes and no."""
    spelling = {folded(label): label for label in seen}
    for yes, no in _ANSWERS.items():
        if seen and len(spelling) == len(seen) and set(spelling) <= {yes, no}:
            return spelling.get(yes, yes)
    return None


def _parts(sample: Any, columns: Sequence[Any]) -> list[pd.Series]:
    if is_table(sample):
        named = (name for name in columns if name in list(sample.columns))
        return [pd.Series(np.asarray(sample[name]), name=name) for name in named]
    if isinstance(sample, pd.Series):
        return [sample]
    try:
        flat = np.ndim(sample) == 1
    except ValueError:  # ragged, which is refused later
        flat = False
    return [pd.Series(sample, name=getattr(sample, "name", None) or None)] if flat else []


def _spelled_as_seen(success: Any, seen: list[str], name: str) -> str:
    typed = as_text(success)
    for form in (str, folded, _as_number):
        if len(found := [label for label in seen if form(label) == form(typed)]) == 1:
            return found[0]
    if len(seen) > 1:
        raise InputError(f'No row has "{typed}" in {name}.', suggest(typed, seen))
    return typed


def _as_number(text: str) -> float:
    return float(pd.to_numeric({"true": 1, "false": 0}.get(folded(text), text), errors="coerce"))


def _coded(sample: Any, columns: Sequence[Any], label: str) -> Any:
    parts = []
    for part in _parts(sample, columns):
        codes, values = pd.factorize(part)
        ones = np.array([*(as_text(value) == label for value in values), np.nan])
        parts.append(pd.Series(ones[codes], part.index, name=part.name))
    if not is_table(sample):
        return parts[0] if hasattr(sample, "name") else parts[0].to_numpy()
    if not isinstance(sample, pd.DataFrame):
        series = type(sample[sample.columns[0]])
        return sample.with_columns(series(part.name, part.to_numpy()) for part in parts)
    table = sample.copy()
    for part in parts:
        table[part.name] = part.to_numpy()
    return table


def _findings(label: str, seen: list[str], name: str) -> tuple[Finding, ...]:
    others = [f'"{other}"' for other in seen if other != label]
    if seen and label not in seen:
        never = Finding(
            "success_never_seen",
            "warning",
            f'No row has "{label}" in {name}: every one has {others[0]}, which counts as 0.',
            f"Check that {spelled('success')} is spelled as the data would spell it.",
        )
        return (never,)
    if len(others) < 2:
        return ()
    if len(others) > _MOST_NAMED:
        others[_MOST_NAMED:] = [f"{len(others) - _MOST_NAMED:,} more"]
    pooled = Finding(
        "pooled_categories",
        "note",
        f'In {name}, "{label}" counts as 1, and {listed(others)} all count as 0.',
        f"If one of those means that the outcome is unknown, name it with {spelled('na')}.",
    )
    return (pooled,)
