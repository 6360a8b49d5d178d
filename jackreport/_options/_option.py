"""What is known about one option."""

from dataclasses import KW_ONLY, dataclass, replace
from enum import Enum
from typing import Any, Literal


class Group(Enum):
    """The headings of `--help`, in order."""

    QUESTION = "What to analyse"
    REPORT = "The report"
    DESIGN = "How the data were collected"
    INTERVALS = "Intervals and resampling"
    READING = "Reading the file"
    JACKKNIFE = "The jackknife"
    COMPUTING = "Computing"


@dataclass(frozen=True)
class Option:
    """`name` is the template's parameter, and `type` its annotation, as in "list[str]".

    On the command line a list is a flag to repeat, and a dict is a repeated KEY=VALUE.
    """

    name: str
    type: str
    default: Any
    help: str
    metavar: str | None = None
    group: Group = Group.QUESTION
    _: KW_ONLY
    #: More for `--help` to say, where a line of a template has no room.
    detail: str = ""
    #: The flag and the Python keyword, where they do not follow from the name.
    flag: str = ""
    keyword: str = ""
    #: It means nothing without one of `needs`, and cannot be used with any of `excludes`.
    needs: tuple[str, ...] = ()
    excludes: tuple[str, ...] = ()
    #: An option that is not used once this one is given.
    replaces: str | None = None
    #: The keys of a dict that each have a flag of their own.
    parts: tuple["Option", ...] = ()
    #: Whether KEY=VALUE is cut at its last "=", since a key may hold one.
    cut_last: bool = False
    #: When a report's own command shows it.
    printed: Literal["if changed", "always", "never"] = "if changed"

    def __post_init__(self) -> None:
        object.__setattr__(self, "flag", self.flag or "--" + self.name.replace("_", "-"))
        object.__setattr__(self, "keyword", self.keyword or self.name)

    def but(self, **changes: Any) -> "Option":
        """The same option, with one report's own default, help or rules."""
        return replace(self, **changes)

    def is_changed(self, value: Any) -> bool:
        """Whether a value asks for something other than the default."""
        return is_given(value) and bool(value != self.default)


def is_given(value: Any) -> bool:
    """Whether a value says anything: 0 does, but None, False and what is empty do not."""
    if isinstance(value, str | list | tuple | dict):
        return len(value) > 0
    return value is not None and value is not False
