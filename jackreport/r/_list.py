"""The named list that each R-style function returns."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import FrozenInstanceError
from typing import Any

import numpy as np
import pandas as pd

from jackreport._results import Finding, gravest_first, warn


class RList(Mapping[str, Any]):
    """R's `result$jack.se` is `result.jack_se` here, or `result["jack.se"]`, or `result[0]`.

    `findings` says why any value is NaN.
    """

    findings: tuple[Finding, ...]
    _fields: dict[str, Any]
    _headings: dict[str, list[str]]

    def __init__(
        self,
        findings: Iterable[Finding] = (),
        headings: Mapping[str, list[str]] | None = None,
        /,
        **fields: Any,
    ) -> None:
        doubts = gravest_first(findings)
        self.__dict__.update(
            fields, findings=doubts, _fields=fields, _headings={**(headings or {})}
        )
        warn(doubts)

    def __getitem__(self, name: str | int) -> Any:
        if isinstance(name, str):
            return self._fields[name.replace(".", "_")]
        return list(self._fields.values())[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    def __getattr__(self, name: str) -> Any:
        known = ", ".join(self.__dict__.get("_fields", ()))
        raise AttributeError(f"This result has no field {name!r}. It has: {known}.")

    def __setattr__(self, name: str, value: Any) -> None:
        raise FrozenInstanceError(f"A result is frozen; {name!r} cannot be changed.")

    def __repr__(self) -> str:
        shown = {name: value for name, value in self.items() if value is not None}
        parts = [f"{name}\n{self._show(name, value)}" for name, value in shown.items()]
        return "\n\n".join([*parts, *self._doubts()])

    def _doubts(self) -> list[str]:
        return [f"{finding.severity.capitalize()}: {finding}" for finding in self.findings]

    def _show(self, name: str, value: Any) -> str:
        if name in self._headings:
            table = pd.DataFrame(value, columns=self._headings[name])
            return table.to_string(index=False, float_format="{:.7g}".format)
        if isinstance(value, RList):
            return ", ".join(f"{key} = {item:.7g}" for key, item in value.items())
        if isinstance(value, np.ndarray):
            return np.array2string(value, precision=7, threshold=100)
        return f"{value:.7g}" if isinstance(value, float) else str(value)


def not_available(what: str, why: str, advice: str) -> Finding:
    """The reason for a value that R gives as NA without one."""
    return Finding("not_available", "warning", f"{what} NaN, as in R: {why}.", advice)
