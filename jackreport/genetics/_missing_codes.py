"""The numbers that genetics programs write for a missing value."""

import pandas as pd

from jackreport._results import Finding, Severity
from jackreport._rounding import counted

_CODE = -9
# With other values this near, −9 could be a measurement.
_NEAR = 3


def without_codes(
    values: pd.Series, *, certain: bool, zero_too: bool = False
) -> tuple[pd.Series, list[Finding]]:
    """Blank each −9 and, with `zero_too`, the 0 of a trait coded 1 and 2.

    `certain` says that the file's format defines these codes. Otherwise only a −9 that stands
    apart from the other values is one, and what is in doubt is kept, with a warning.
    """
    if not pd.api.types.is_numeric_dtype(values):
        return values.mask(values == str(_CODE)) if certain else values, []
    findings, coded = [], values == _CODE
    if coded.any():
        plausible = bool(((values[~coded] - _CODE).abs() <= _NEAR).any())
        blank = certain or not plausible
        findings.append(_finding(values, _CODE, blanked=blank, doubtful=plausible))
        values = values.mask(coded) if blank else values
    if zero_too and set(values.dropna().unique()) == {0, 1, 2}:
        findings.append(_finding(values, 0, blanked=certain, doubtful=not certain))
        values = values.mask(values == 0) if certain else values
    return values, findings


def _finding(values: pd.Series, code: int, *, blanked: bool, doubtful: bool) -> Finding:
    severity: Severity = "warning" if doubtful else "note"
    shown = str(code).replace("-", "−")
    found = f'"{values.name}" is {shown} in {counted(int((values == code).sum()), "row")}'
    found += ", and otherwise 1 or 2" if code == 0 else ""
    if blanked:
        advice = f"If {shown} is a real value here, put the values in a table headed id."
        message = f"{found}. As in PLINK, that was read as missing."
        return Finding(
            "code_read_as_missing", severity, message, advice if doubtful or not code else ""
        )
    message = f"{found}. That was analysed as a value, though PLINK writes it for a missing one."
    return Finding("missing_code", severity, message, "If it means missing here, write NA instead.")
