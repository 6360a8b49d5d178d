"""The commands that suit a table, judged by its columns' names and values."""

import re
from collections.abc import Collection, Iterator
from typing import Any, TypeAlias

import pandas as pd

from jackreport.io._cells import names_a_subject

Command: TypeAlias = tuple[str, dict[str, Any]]  # A report's name, and its options.

MOST_GROUPS = 12
_FEWEST_TO_FIT = 4
_CONTROL = re.compile(
    r"controls?|ctr?l|placebo|vehicle|sham|mock|untreated|baseline|wt|wild[ _-]?type", re.I
)
_GROUP = re.compile(r"group|treatment|treat|trt|condition|genotype|arm|diet|sex", re.I)
_SETTING = re.compile(
    r"(dose|conc|concentration|time|year|day|date|minutes|hours|cycle|wavelength)(\b|_)", re.I
)
_COUNT = re.compile(r"n|counts?|freq|frequency|number", re.I)
_TOTAL = re.compile(r"total|trials|tested|exposed", re.I)
_SUCCESS = re.compile(r"y|yes|true|present|positive|alive|survived|germinated|success", re.I)
_OUTCOME = re.compile(r"outcome|result|response|status|fate|survival", re.I)
_BEFORE, _AFTER = re.compile(r"before|pre", re.I), re.compile(r"after|post", re.I)


def suggested(frame: pd.DataFrame, coded: Collection[str]) -> list[Command]:
    """Up to three commands, the likeliest first. `coded` columns hold the labels of codes."""
    varied = [name for name in frame if frame[name].nunique() > 1]
    numbers = [name for name in varied if frame[name].dtype.kind == "f"]
    ids = [name for name in varied if names_a_subject(name) and not _has_fractions(frame[name])]
    groups = [name for name in varied if _could_group(frame[name])]
    answers = [name for name in groups if frame[name].nunique() == 2 and name not in (*ids, *coded)]
    free = [name for name in numbers if name not in (*ids, *groups)]
    texts = [name for name in varied if name not in numbers]
    twofold = [name for name in texts if frame[name].nunique() == 2 and name not in coded]
    if twofold and _counts_individuals(frame, numbers, texts):
        return list(_of_yes_no(frame, twofold, texts, [], {"count": numbers[0]}))
    measured = [name for name in free if not _is_serial(frame[name])]
    if not measured and answers:
        return list(_of_yes_no(frame, answers, groups, ids, {}))
    if not (measured := measured or free or numbers):
        return []
    if dosed := _of_totals(frame, free):
        return [dosed]
    outcome = _outcome(frame, measured)
    alone = {"columns": [outcome]}
    compared = _between(frame, outcome, groups, ids) or _across(free)
    commands = [("compare", compared)] if compared else []
    together = _clustered(frame, outcome, ids, compared)
    are_groups = outcome in compared.get("columns", ()) and "between" not in compared
    others = [name for name in free if name != outcome and not are_groups]
    for other in sorted(others, key=lambda name: not _SETTING.match(name)):
        rows = frame[[outcome, other, *together.values()]].dropna()
        if len(rows) >= _FEWEST_TO_FIT and rows.nunique().min() > 2:
            commands.append(("fit", {"formula": _formula(outcome, other)} | together))
            break
    commands.append(("estimate", alone | together))
    if len(commands) == 1:
        commands.append(("estimate", alone | together | {"statistic": "median"}))
    return commands


def _outcome(frame: pd.DataFrame, measured: list[str]) -> str:
    """What was measured has many values, and usually stands to the right of what was set."""
    names = [name for name in measured if not _SETTING.match(name)] or measured
    most = max(frame[name].nunique() for name in names)
    return [name for name in names if 2 * frame[name].nunique() > most][-1]


def _has_fractions(values: pd.Series) -> bool:
    return values.dtype.kind == "f" and bool((values.dropna() % 1).any())


def _are_counts(values: pd.Series) -> bool:
    return not _has_fractions(values) and values.min() >= 0 and not values.hasnans


def _is_serial(values: pd.Series) -> bool:
    """Serial numbers and the times of a logger rise in equal steps."""
    return values.count() > 3 and values.dropna().diff().round(9).nunique() == 1


def _could_group(values: pd.Series) -> bool:
    is_named = values.dtype.kind != "f" or _GROUP.fullmatch(str(values.name))
    return values.nunique() <= min(MOST_GROUPS if is_named else 2, values.count() / 2)


def _counts_individuals(frame: pd.DataFrame, numbers: list[str], texts: list[str]) -> bool:
    """Whether the only numbers say how many there were of each combination of labels."""
    if len(numbers) != 1 or not _COUNT.fullmatch(numbers[0]):
        return False
    return _are_counts(frame[numbers[0]]) and not frame.duplicated(texts).any()


def _formula(outcome: str, predictor: str) -> str:
    return " ~ ".join(name if name.isidentifier() else f"`{name}`" for name in (outcome, predictor))


def _control(labels: Collection[Any]) -> dict[str, Any]:
    found = [label for label in labels if _CONTROL.fullmatch(str(label))]
    return {"control": found[0]} if len(found) == 1 else {}


def _repeated(frame: pd.DataFrame, outcome: str, ids: list[str]) -> Iterator[str]:
    for name in (name for name in ids if name != outcome):
        labels = frame[name][frame[outcome].notna()]
        if not labels.hasnans and 2 < labels.nunique() <= 0.75 * len(labels):
            yield name


def _clustered(
    frame: pd.DataFrame, outcome: str, ids: list[str], compared: dict[str, Any]
) -> dict[str, Any]:
    others = [name for name in ids if name != compared.get("between")]
    return next(({"cluster": name} for name in _repeated(frame, outcome, others)), {})


def _between(
    frame: pd.DataFrame, outcome: str, groups: list[str], ids: list[str], count: str | None = None
) -> dict[str, Any]:
    """The options of a comparison by the likeliest column of groups, if one will do."""

    def rank(name: str) -> tuple[bool, ...]:
        is_named = bool(_control(frame[name].unique()) or _GROUP.fullmatch(name))
        return not is_named, name in ids, frame[name].dtype.kind == "f"

    for group in sorted((name for name in groups if name != outcome), key=rank):
        rows = frame.dropna(subset=[outcome, group])
        sizes = rows.groupby(group)[count].sum() if count else rows[group].value_counts()
        if not 1 < len(sizes) == frame[group].nunique() <= MOST_GROUPS or sizes.min() < 2:
            continue
        options = {"columns": [outcome], "between": group} | _control(sizes.index)
        for name in _repeated(rows, outcome, [name for name in ids if name != group]):
            cells = rows.groupby([name, group]).size().unstack()
            if cells.max(axis=None) == 1 and len(cells.dropna()) > 1:
                return options | {"subject": name}
            if cells.count().min() > 1:
                return options | {"cluster": name}
        return options
    return {}


def _across(numbers: list[str]) -> dict[str, Any]:
    """The options of a comparison, if the names say that each column is a group."""
    before, after = ([*filter(word.fullmatch, numbers)] for word in (_BEFORE, _AFTER))
    if before and after:
        return {"columns": [after[0], before[0]], "paired": True}
    # Beside other measurements, "wt" is a weight.
    control = _control([name for name in numbers if name != "wt"])
    return {"columns": numbers} | control if control and 1 < len(numbers) <= MOST_GROUPS else {}


def _of_yes_no(
    frame: pd.DataFrame,
    answers: list[str],
    groups: list[str],
    ids: list[str],
    counted: dict[str, Any],
) -> Iterator[Command]:
    def rank(name: str) -> tuple[bool, ...]:
        labels = frame[name].dropna().unique()
        is_group = bool(_GROUP.fullmatch(name) or _control(labels))
        is_answer = any(_SUCCESS.fullmatch(str(label)) for label in labels)
        return not is_group, bool(_OUTCOME.fullmatch(name)), is_answer

    outcome = max(reversed(answers), key=rank)
    labels = frame[outcome].dropna().unique().tolist()
    if frame[outcome].dtype.kind != "f":
        counted = counted | {"success": next(filter(_SUCCESS.fullmatch, labels), labels[0])}
    if compared := _between(frame, outcome, groups, ids, counted.get("count")):
        yield "compare", compared | counted
    yield "estimate", {"columns": [outcome]} | counted | _clustered(frame, outcome, ids, compared)


def _of_totals(frame: pd.DataFrame, numbers: list[str]) -> Command | None:
    """A dose, then how many responded, out of a total."""
    totals = [name for name in frame if _TOTAL.fullmatch(name) and frame[name].dtype.kind == "f"]
    others = [name for name in numbers if name not in totals]
    if len(totals) != 1 or len(others) != 2:
        return None
    responded, total = frame[others[1]], frame[totals[0]]
    if not (_are_counts(responded) and _are_counts(total) and (responded <= total).all()):
        return None
    formula = _formula(others[1], others[0])
    return "fit", {"formula": formula, "model": "logit", "trials": totals[0]}
