"""An analysis of a file, as the command line and the estimate report ask for it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from jackreport._errors import InputError, require_count
from jackreport.intervals import tail_probabilities
from jackreport.streams import RSeed


@dataclass(frozen=True)
class Request:
    """Plain values only. The fields are the parameters of the estimate template."""

    data: str
    columns: list[str] = field(default_factory=list)
    statistic: str | None = None
    formula: str | None = None
    model: str | None = None
    by: str | None = None
    between: str | None = None
    groups: list[str] = field(default_factory=list)
    independent: bool = False
    strata: str | None = None
    cluster: str | None = None
    level: float = 0.95
    alternative: str = "two-sided"
    resamples: int = 9999
    seed: int = 1
    r_seed: int | None = None
    convention: str = "default"
    methods: list[str] = field(default_factory=list)
    scheme: str | None = None
    blocks: int | None = None
    block_size: int | None = None
    shuffle: bool = False
    adjacent: bool = False
    delete_d: int | None = None
    jackknife: str | None = None
    jackknife_weights: str | None = None
    jackknife_center: str = "mean"
    permutation: str | None = None
    workers: int | None = None
    scheduler: str | None = None
    sheet: str | None = None
    reading: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        tail_probabilities(self.level, self.alternative)
        require_count("The number of resamples", self.resamples, least=2)
        for one, other in _EXCLUSIVE:
            if getattr(self, one) and getattr(self, other):
                raise InputError(
                    f"{flag_of(one)} and {flag_of(other)} cannot be used together.",
                    "Leave one out.",
                )
        for option, needs in _NEEDS.items():
            if getattr(self, option) and not any(getattr(self, other) for other in needs):
                flags = " or ".join(map(flag_of, needs))
                raise InputError(f"{flag_of(option)} means nothing alone.", f"Give {flags} too.")
        if self.independent and len(self.columns) < 2:
            raise InputError("--independent needs two or more columns.", "Give --column for each.")

    @classmethod
    def from_parameters(cls, parameters: Mapping[str, Any]) -> "Request":
        """Take those of the values that are fields. An empty string is no value."""
        given = {known.name: parameters.get(known.name) for known in fields(cls)}
        return cls(**{name: value for name, value in given.items() if value not in (None, "")})

    @property
    def chosen_seed(self) -> int | RSeed:
        return self.seed if self.r_seed is None else RSeed(self.r_seed)

    def changed(self) -> dict[str, Any]:
        """The options that differ from their defaults."""
        plain = vars(Request(self.data))
        return {name: value for name, value in vars(self).items() if value != plain[name]}


_EXCLUSIVE = [
    ("formula", "statistic"),
    ("formula", "columns"),
    ("formula", "between"),
    ("formula", "permutation"),
    ("independent", "between"),
    ("workers", "scheduler"),
    ("blocks", "block_size"),
]
_NEEDS = {"model": ["formula"], "groups": ["between", "by"]}
_SINGULAR = {"columns", "groups", "methods"}
_FIELD_OF_KEYWORD = {"n_resamples": "resamples", "n_blocks": "blocks", "d": "delete_d"} | {
    "variant": "jackknife",
    "center": "jackknife_center",
    "weights": "jackknife_weights",
}
_KEYWORDS = "|".join(
    [*_FIELD_OF_KEYWORD, "block_size", "strata", "cluster", "adjacent", "shuffle", "by", "between"]
)
# Inside brackets or quotation marks, a keyword is part of a call or of a user's own text.
_KEYWORD = re.compile(
    rf'(?<![("\w-])(?:({_KEYWORDS})=(?:True|(?!\S*\w))|(n_resamples|n_blocks|block_size)(?![\w="]))'
)


def flag_of(name: str) -> str:
    """The command-line flag of a field."""
    return "--" + (name[:-1] if name in _SINGULAR else name).replace("_", "-")


def with_flags(text: str) -> str:
    """A message of the core, with its Python keywords turned into this request's flags."""

    def flag(found: re.Match[str]) -> str:
        return flag_of(_FIELD_OF_KEYWORD.get(name := found[1] or found[2], name))

    return _KEYWORD.sub(flag, text)
