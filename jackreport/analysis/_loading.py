"""The columns that a request names: the one way from a file to any analysis of a table."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import partial
from typing import Any, ClassVar

import pandas as pd

from jackreport._errors import InputError
from jackreport._options import spelled
from jackreport._results import READING, Finding
from jackreport.analysis._every_column import measurements
from jackreport.analysis._request import Request
from jackreport.analysis._success import evident_success, suits_yes_no
from jackreport.io import Columns, load_columns, read_source
from jackreport.stats import Custom, Regression, Statistic

_MOST_CATEGORIES = 6


@dataclass(frozen=True)
class Loaded:
    """What a request names, loaded. Each of `roles` is a column, spelled as in the file."""

    roles: ClassVar[tuple[str, ...]]
    request: Request
    data: Columns
    frame: pd.DataFrame
    _: KW_ONLY
    is_edited: bool = False  # the author's own code changed `frame` after it was loaded
    is_as_requested: bool = True  # no code of the author's can have changed the analysis

    def keywords_for(self, function: Callable[..., Any]) -> dict[str, Any]:
        """The keywords with which a function analyses `frame` as requested."""
        keywords = self.request.keywords_for(function)
        roles = {role: getattr(self, role) for role in self.roles if role in keywords}
        return keywords | roles | {"missing": "drop"}

    def reading_findings(self) -> list[Finding]:
        """How the file was read, and any doubts about that."""
        return [*self.data.findings, *(Finding(READING, "note", n) for n in self.data.notes)]


def load_values(
    request: Request,
    roles: Sequence[str | None],
    statistic: Any,
    *,
    whole: bool = False,
    worded: bool = False,
) -> Columns:
    """The rows kept, incomplete ones too, with each column as the statistic can take it.

    `roles` name the columns of groups, strata and the like. `statistic` may be a model or a
    user's function. With `whole`, or if the statistic asks, naming no column means all of them.
    With `worded`, a column of yes and no keeps its words even for a mean.
    """
    file, named = read_source(request.data), list(request.columns)
    load = partial(
        load_columns, file, labels=roles, count=request.count, drop=False, **request.loading
    )
    if isinstance(statistic, Regression):
        return load(either=statistic.columns_in)
    own = not isinstance(statistic, Statistic) or isinstance(statistic, Custom)
    takes_text = own or statistic.reads == "labels" or request.success is not None
    if not named and not own and statistic.all_columns:
        return measurements(load(either=_all_names), statistic)
    if not named and whole:
        return _without_roles(load(either=_all_names), takes_text)
    if request.success is not None or (takes_text and not own):
        return load(either=named) if named else _lone_column(load)
    try:
        data = load(numbers=named or None)
        in_words = not own and (statistic.reads == "yes_no" or (worded and suits_yes_no(statistic)))
        return _in_words(data, load) if in_words else data
    except InputError as refusal:
        if not (own or suits_yes_no(statistic)):
            raise
        try:
            data = load(either=named or _all_names)
        except InputError:
            raise refusal from None
        data = data if named else _without_roles(data, takes_text=True)
        if own and (named or len(data.values) == 1):
            return data
        return _if_yes_or_no(data, refusal, several=bool(named))


def _in_words(data: Columns, load: Any) -> Columns:
    """Yes and no were read as 1 and 0, but a report should say which is which."""
    if not any(data.frame[name].dropna().isin((0, 1)).all() for name in data.numbers):
        return data
    words = load(either=data.numbers)
    texts = [name for name in words.values if words.frame[name].dtype.kind != "f"]
    evident = (evident_success(_seen(replace(words, either=(name,)))) for name in texts)
    return words if texts and all(evident) else data


def _seen(data: Columns) -> list[str]:
    return [str(label) for label in data.frame[list(data.values)].stack().dropna().unique()]


def _all_names(names: list[str]) -> list[str]:
    """An unnamed first column holds row names."""
    return names[1:] if names[0] == "1" and names[1:2] not in ([], ["2"]) else names


def _without_roles(data: Columns, takes_text: bool) -> Columns:
    free = [name for name in data.either if name not in (*data.labels, data.count)]
    kept = tuple(name for name in free if takes_text or data.frame[name].dtype.kind == "f")
    if not kept:
        raise InputError(
            f'"{data.name}" has no other column {"" if takes_text else "of numbers "}to analyse.'
        )
    frame = data.frame.drop(columns=[name for name in free if name not in kept])
    numbers, either = ((), kept) if takes_text else (kept, ())
    return replace(data, frame=frame, numbers=numbers, either=either)


def _lone_column(load: Any) -> Columns:
    """The only column left, or else the only one of text."""
    names = (data := _without_roles(load(either=_all_names), takes_text=True)).either
    texts = [name for name in names if data.frame[name].dtype.kind != "f"]
    if len(texts or names) > 1:
        choices = ", ".join(f'"{name}"' for name in names[:25])
        raise InputError(
            f'"{data.name}" has several columns that could be meant.',
            f"Name one with {spelled('columns')}: {choices}.",
        )
    return load(either=texts or names)


def _if_yes_or_no(data: Columns, refusal: InputError, *, several: bool) -> Columns:
    """Text passes for numbers only where it says which category counts as 1."""
    cells = data.frame[list(data.values)]
    if (len(data.values) > 1 and not several) or any(kind.kind == "f" for kind in cells.dtypes):
        raise refusal
    seen = _seen(data)
    if evident_success(seen):
        return data
    if not 0 < len(seen) <= _MOST_CATEGORIES:
        raise refusal
    proportion = f"For the proportion in one category, give {spelled('success', seen[0])}."
    raise InputError(refusal.problem, f"{proportion} {refusal.hint}".strip())
