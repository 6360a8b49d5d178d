"""The lines of an R script that load a report's data. Users' text enters only escaped."""

import textwrap
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from jackreport.analysis import Inputs

EXPORTED = "data.csv"
# Values written into the script. A user's own data should not ride along in a shared report.
_MOST_INLINE, _MOST_INLINE_PUBLIC = 40, 500
_WIDTH = 92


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


def indented(lines: list[str]) -> list[str]:
    return [textwrap.indent(line, "  ") for line in lines]


def loading(inputs: Inputs, names: dict[str, str]) -> tuple[list[str], str | None]:
    """Lines that make the data frame `d`; and Python that first exports the data, if it must.

    `names` maps each measurement's name in R to its column.
    """
    data, frame = inputs.data, inputs.data.frame
    plain = _is_plain_csv(inputs)
    public = inputs.request.data.startswith("example:")
    inline = not plain and frame.size <= (_MOST_INLINE_PUBLIC if public else _MOST_INLINE)

    def column(name: str) -> str:
        if inline:
            return vector(frame[name], "  ")
        text = f"file[[{literal(name)}]]"
        return f"as.numeric({text})" if frame[name].dtype.kind == "f" else text

    roles = {"group": inputs.by, "stratum": inputs.strata, "cluster": inputs.cluster}
    if inputs.request.independent:
        made = {"x": f"c({', '.join(map(column, data.numbers))})"}
        made["sample"] = f"rep({vector(data.numbers, '  ')}, each = {len(frame)})"
    else:
        made, roles["sample"] = {r: column(name) for r, name in names.items()}, inputs.between
    made |= {role: column(name) for role, name in roles.items() if name is not None}
    parts = ",\n".join(f"  {name} = {source}" for name, source in made.items())
    lines = [f"d <- na.omit(data.frame(\n{parts}\n))"]
    if inline:
        return lines, None
    missing = 'c("", "NA")' if plain else '""'
    read = (
        f'file <- read.csv({literal(data.name if plain else EXPORTED)}, colClasses = "character",\n'
        f'  check.names = FALSE, na.strings = {missing}, encoding = "UTF-8")'
    )
    return [read, *lines], None if plain else _export(inputs)


def _is_plain_csv(inputs: Inputs) -> bool:
    """Whether `read.csv` finds the same values as the careful reader did."""
    path, frame = Path(inputs.request.data).expanduser(), inputs.data.frame
    if path.suffix.lower() != ".csv" or not path.is_file() or inputs.request.reading:
        return False
    try:
        with path.open("rb") as file:
            if file.read(3) == b"\xef\xbb\xbf":
                return False
        plain = pd.read_csv(path, dtype=object, keep_default_na=False, na_values=["", "NA"])
        return len(plain) == len(frame) and all(_same(plain[name], frame[name]) for name in frame)
    except (KeyError, OSError, ValueError):
        return False


def _same(cells: pd.Series, values: pd.Series) -> bool:
    if values.dtype.kind == "f":
        return np.array_equal(cells.to_numpy().astype(np.float64), values, equal_nan=True)
    return list(cells.fillna("")) == list(values.astype(object).fillna(""))


def _export(inputs: Inputs) -> str:
    request, data = inputs.request, inputs.data
    source = request.data if request.data.startswith("example:") else data.name
    labels = [name for name in data.labels if name is not None]
    options = {"drop": False, **({"sheet": request.sheet} if request.sheet else {})}
    numbers = [name for name in data.frame if name not in labels]
    arguments = [repr(source), repr(numbers), repr(labels)]
    arguments += [f"{name}={value!r}" for name, value in (options | request.reading).items()]
    return (
        "from jackreport.io import load_columns\n\n"
        f'load_columns({", ".join(arguments)}).frame.to_csv("{EXPORTED}", index=False)'
    )
