"""A doubt about a result, as data."""

import os
import sys
import warnings
from collections.abc import Iterable
from contextlib import AbstractContextManager
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Literal

from jackreport._errors import JackreportWarning

Severity = Literal["note", "warning", "severe"]
NO_TRUSTED_INTERVAL = "no_trusted_interval"
READING = "reading"  # the code of findings that only say how a file was read
_RANK = {"severe": 0, "warning": 1, "note": 2}
_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep


@dataclass(frozen=True)
class Finding:
    """A doubt about a result, in plain words.

    Attributes
    ----------
    code : str
        A stable name to test for, such as "few_rows". The wording may change between releases.
    severity : {"note", "warning", "severe"}
        A note informs, a warning calls for care, and "severe" means a number should not be used.
    message, advice : str
        What is in doubt, and what to do about it.
    term, group : str or None
        What it is about, or None for the whole result.
    concerns : tuple of str
        The interval methods or resamplers that it is limited to; empty if it holds for all.
    """

    code: str
    severity: Severity
    message: str
    advice: str = ""
    term: str | None = None
    group: str | None = None
    concerns: tuple[str, ...] = field(default=(), compare=False)

    def __str__(self) -> str:
        about = ", ".join(part for part in (self.group, self.term) if part)
        return f"{f'[{about}] ' if about else ''}{self.message} {self.advice}".rstrip()

    def to_dict(self) -> dict[str, Any]:
        """The finding as plain values."""
        return asdict(self) | {"concerns": list(self.concerns)}


def gravest_first(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """Distinct findings, ordered by severity. One that is repeated concerns all that they did."""
    distinct: dict[Finding, Finding] = {}
    for finding in findings:
        first = distinct.setdefault(finding, finding)
        if first.concerns != finding.concerns:
            both = first.concerns and finding.concerns and first.concerns + finding.concerns
            distinct[finding] = replace(first, concerns=tuple(dict.fromkeys(both)))
    return tuple(sorted(distinct.values(), key=lambda finding: _RANK[finding.severity]))


def warn(findings: Iterable[Finding]) -> None:
    """Raise each finding graver than a note as a warning at the user's own line."""
    for finding in findings:
        if finding.severity != "note":
            warnings.warn(str(finding), JackreportWarning, stacklevel=_user_stacklevel())


def unwarned() -> AbstractContextManager[Any]:
    """Within this, results carry their findings but do not raise them as warnings."""
    return warnings.catch_warnings(action="ignore", category=JackreportWarning)


def _user_stacklevel() -> int:
    frame, level = sys._getframe(1), 1
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    return level
