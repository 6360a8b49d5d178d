"""The lines of an R script that load a report's data. Users' text enters only escaped."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from jackreport._options import Group, declared_report
from jackreport.analysis import Inputs

EXPORTED = "data.csv"
# Values written into the script. A user's own data should not ride along in a shared report.
_MOST_INLINE, _MOST_INLINE_PUBLIC = 40, 500
_WIDTH = 92
_PLAIN_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_.]*")
_RESERVED = re.compile(
    r"if|else|repeat|while|function|for|in|next|break|TRUE|FALSE|NULL|Inf|NaN|NA(_\w+)?|column\d+"
)


def literal(value: Any) -> str:
    """A number or text as R source, in ASCII."""
    if pd.isna(value):
        return "NA"
    if not isinstance(value, str):
        return repr(float(value)).removesuffix(".0").replace("inf", "Inf")
    return '"' + "".join(map(_character, value)) + '"'


def _character(character: str) -> str:
    if character in '"\\':
        return "\\" + character
    # A brace is escaped so that no report engine sees a shortcode.
    if " " <= character <= "~" and character != "{":
        return character
    point = ord(character) or 0xFFFD
    return f"\\u{point:04x}" if point <= 0xFFFF else f"\\U{point:08x}"


def vector(values: Any, indent: str = "") -> str:
    """`c(...)`, wrapped between its items."""
    lines = ["c("]
    for item in map(literal, values):
        if len(lines[-1]) + len(item) > _WIDTH - 20 * (len(lines) == 1):
            lines.append(f"{indent}  ")
        lines[-1] += f"{item}, "
    return "\n".join(line.rstrip() for line in lines).removesuffix(",") + ")"


def names_in_r(frame: pd.DataFrame) -> dict[str, str]:
    """Each column keeps its name, if R can write that bare."""
    return {
        name: name
        if _PLAIN_NAME.fullmatch(name) and not _RESERVED.fullmatch(name)
        else f"column{k}"
        for k, name in enumerate(frame.columns, 1)
    }


def loading(inputs: Inputs) -> tuple[list[str], str | None]:
    """Lines that make the data frame `d`; and Python that first exports the data, if it must."""
    (lines, export), frame, names = _reading(inputs), inputs.frame, names_in_r(inputs.frame)
    coded = replace(inputs, data=replace(inputs.data, count=None)).individuals().frame
    for name in (name for name in inputs.columns if not coded[name].equals(frame[name])):
        column, successes = f"d${names[name]}", vector(frame[name][coded[name] == 1].unique())
        lines.append(f"{column} <- as.numeric({column} %in% {successes})")
    if inputs.count in names:
        lines.append(f"d <- d[rep(seq_len(nrow(d)), d${names[inputs.count]}), ]")
    return lines, export


def _reading(inputs: Inputs) -> tuple[list[str], str | None]:
    frame, names = inputs.frame, names_in_r(inputs.frame)
    plain = _is_plain_csv(inputs)
    public = inputs.request.data.startswith("example:")
    if not plain and frame.size <= (_MOST_INLINE_PUBLIC if public else _MOST_INLINE):
        parts = ",\n".join(f"  {names[name]} = {vector(frame[name], '  ')}" for name in frame)
        return [f"d <- na.omit(data.frame(\n{parts}\n))"], None
    options = [literal(inputs.data.name if plain else EXPORTED)]
    if renamed := list(names) != list(names.values()):
        options.append("check.names = FALSE")
    texts = [name for name in frame if not pd.api.types.is_numeric_dtype(frame[name])]
    if texts:
        options.append('na.strings = c("", "NA")' if plain else 'na.strings = ""')
    if any(
        not str(text).isascii() for text in [*names, *pd.unique(frame[texts].to_numpy().ravel())]
    ):
        options.append('encoding = "UTF-8"')
    # R would turn such labels as 01 or F into numbers and truth values, which match no text.
    groups = [name for name in texts if name not in (inputs.strata, inputs.cluster)]
    if coded := [
        n for n in groups if frame[n].astype(str).str.match(r"[-+.\d]|(?i:t|f|true|false)$").all()
    ]:
        classes = ", ".join(f'{literal(name)} = "character"' for name in coded)
        options.append(f"colClasses = c({classes})")
    lines = [f"d <- read.csv({', '.join(options)})", f"d <- na.omit(d[{vector(names)}])"]
    if renamed:
        lines.append(f"names(d) <- {vector(names.values())}")
    return lines, None if plain else _export(inputs)


def _is_plain_csv(inputs: Inputs) -> bool:
    """Whether `read.csv` finds the very values that were analysed, in their order."""
    path, frame = Path(inputs.request.data).expanduser(), inputs.frame
    if path.suffix.lower() != ".csv" or not path.is_file():
        return False
    try:
        with path.open("rb") as file:
            if file.read(3) == b"\xef\xbb\xbf":
                return False
        plain = pd.read_csv(path, dtype=object, keep_default_na=False, na_values=["", "NA"])
        if inputs.request.groups:  # the script chooses them itself
            column = inputs.between or inputs.by
            plain, frame = plain[plain[column].isin(frame[column])], frame.sort_index()
        return len(plain) == len(frame) and all(_same(plain[name], frame[name]) for name in frame)
    except (KeyError, OSError, ValueError):
        return False


def _same(cells: pd.Series, values: pd.Series) -> bool:
    if values.dtype.kind == "f":
        return np.array_equal(cells.to_numpy().astype(np.float64), values, equal_nan=True)
    return list(cells.fillna("")) == list(values.astype(object).fillna(""))


def _export(inputs: Inputs) -> str:
    request = inputs.request
    source = request.data if request.data.startswith("example:") else inputs.data.name
    given = {"data": source} | {
        name: getattr(request, name)
        for name, option in declared_report(request.report).options.items()
        if option.group in (Group.QUESTION, Group.DESIGN, Group.READING)
        and option.is_changed(getattr(request, name))
        and name != "data"
    }
    read = f"run({given!r}).inputs" if request.report == "blocks" else f"read({given!r})"
    return (
        f"from jackreport.reporting import {request.report}\n\n"
        f"source = {request.report}.{read}\n"
        f'source.frame.to_csv("{EXPORTED}", index=False)'
    )
