"""The options of one report, and the values that a user's mapping gives them."""

import copy
import pkgutil
import warnings
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from importlib import import_module
from types import ModuleType
from typing import Any

from jackreport._errors import InputError, JackreportWarning
from jackreport._options import reports
from jackreport._options._option import Option, is_given
from jackreport._options._spelling import spelled
from jackreport._options._table import SHARED

_NEAR = 0.8
# Whoever gives one of these has a question of their own about the example data.
_ASKING = ("columns", "between", "formula")


class Report:
    """One report's declaration.

    `options` are in the order of its parameters cell; one that is listed again keeps its place
    and takes the later wording. `fixed` holds values that a user cannot change, and `example`
    those that go with the default data. `refused` options get the hint `refusal`. `command`
    writes this report. `released` names the parameters of the first released template, whose
    copies pass all their variables: it never changes.
    """

    def __init__(
        self,
        name: str,
        options: Iterable[Option],
        *,
        command: str | None = None,
        fixed: Mapping[str, Any] | None = None,
        example: Mapping[str, Any] | None = None,
        refused: Iterable[Option] = (),
        refusal: str = "",
        released: str = "",
    ) -> None:
        self.name, self.command, self.refusal = name, command, refusal
        self.options = {option.name: option for option in options}
        self.refused = {option.name: option for option in refused}
        self.fixed, self.example = dict(fixed or {}), dict(example or {})
        self.released = frozenset(released.split())

    def values(self, mapping: Mapping[str, Any]) -> dict[str, Any]:
        """A value for each option, checked against the others. None or "" asks for the default."""
        names = self.released if _is_namespace(mapping) else self._known_in(mapping)
        if names is self.released and not names:
            raise InputError(
                f"The {self.name} report does not look for its parameters among your variables.",
                "Pass them by name, as in run(dict(data=data)).",
            )
        given = {name: mapping[name] for name in names if not _is_blank(mapping.get(name))}
        values = {name: given.get(name, copy.copy(o.default)) for name, o in self.options.items()}
        asks = any(is_given(values.get(name)) for name in _ASKING)
        if self.example and not asks and values["data"] == self.options["data"].default:
            values |= {name: v for name, v in self.example.items() if not is_given(values[name])}
        self._check(values)
        return values

    def refuse(self, name: str, value: Any, as_typed: str) -> None:
        if self.refused[name].is_changed(value):
            raise InputError(f"The {self.name} has no use for {as_typed}.", self.refusal)

    def _known_in(self, mapping: Mapping[str, Any]) -> list[str]:
        for name in (name for name in mapping if name not in self.options):
            if name in self.refused:
                self.refuse(name, mapping[name], f'"{name}"')
                continue
            problem = f'The {self.name} report has no parameter "{name}"'
            if meant := self._meant_by(str(name)):
                raise InputError(f"{problem}.", f'Did you mean "{meant}"?')
            warnings.warn(f"{problem}, so it was ignored.", JackreportWarning, stacklevel=4)
        return [name for name in mapping if name in self.options]

    def _meant_by(self, name: str) -> str | None:
        if name in SHARED:  # another report's option is no slip of the pen
            return None
        known = {option.keyword: option.name for option in self.options.values()}
        known |= {name: name for name in self.options}
        nearest = get_close_matches(name.lower(), known, n=1, cutoff=_NEAR)
        return known[nearest[0]] if nearest else None

    def _check(self, values: Mapping[str, Any]) -> None:
        used = [name for name, option in self.options.items() if option.is_changed(values[name])]
        for name in used:
            option = self.options[name]
            for other in (other for other in option.excludes if other in used):
                raise InputError(
                    f"{spelled(name)} and {spelled(other)} cannot be used together.",
                    "Leave one out.",
                )
            needs = [other for other in option.needs if other in self.options]
            if needs and not any(is_given(values[other]) for other in needs):
                raise InputError(
                    f"{spelled(name)} means nothing alone.",
                    f"Give {' or '.join(map(spelled, needs))} too.",
                )


def _is_namespace(mapping: Mapping[str, Any]) -> bool:
    """Whether these are a template's variables, as `globals()` or a copy of it gives them."""
    return "__builtins__" in mapping or any(isinstance(v, ModuleType) for v in mapping.values())


def _is_blank(value: Any) -> bool:
    return value is None or (isinstance(value, str) and not value)


def report_names() -> list[str]:
    return sorted(module.name for module in pkgutil.iter_modules(reports.__path__))


def declared_report(name: str) -> Report:
    report: Report = import_module(f"{reports.__name__}.{name}").REPORT
    return report
