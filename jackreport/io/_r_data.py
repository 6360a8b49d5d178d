"""R's rds and RData files.

rdata parses them. Only the data are then converted, so a function or a fitted model that was
saved alongside cannot make the reading fail.
"""

import contextlib
import sys
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError
from jackreport.io._grid import Table
from jackreport.io._source import Source, quoted
from jackreport.io._typed import Variable, typed_table

_WORKSPACE_MAGIC = (b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n")
_BINARY_MAGIC = b"X\n\x00\x00\x00"
_TEXT_MAGIC = (b"A\n2\n1", b"A\n2\n2", b"A\n3\n1", b"A\n3\n2")
_VECTORS = ("LGL", "INT", "REAL", "STR")
_LATIN1_FLAG = 4
# Types that rdata does not know, each with a known one that is stored alike: raw bytes as a
# string's text, a package as a namespace, and two markers as the global environment.
_STAND_INS = {24: 9, 248: 249, 250: 253, 252: 253}
_BYTE_CODE_TYPES = (2, 6, 21, 239, 240, 243, 244)
_DEEPEST = 20_000  # Each object of a workspace is nested in the one before.
_SECONDS = {"Date": 86_400, "POSIXct": 1}


def is_r_data(source: Source) -> bool:
    is_text = source.name.lower().endswith(".rds") and source.content.startswith(_TEXT_MAGIC)
    return is_text or source.content.startswith((*_WORKSPACE_MAGIC, _BINARY_MAGIC))


def read_r(source: Source) -> list[Table]:
    """A table for each data frame, matrix and vector. Those that R hides are minor."""
    is_workspace = source.content.startswith(_WORKSPACE_MAGIC)
    try:
        with warnings.catch_warnings(action="ignore"):
            root = _parsed(source.content, is_workspace)
    except Exception:  # The parser can fail anywhere.
        raise InputError(
            f"{quoted(source.name)} holds a kind of R object that cannot be read, or is cut short.",
            "In R, load it and save the table alone: saveRDS(as.data.frame(x), file).",
        ) from None
    objects = _pairs(root) if is_workspace else {"value": root}
    tables = [table for name, stored in objects.items() for table in _tables(name, stored)]
    if not tables and "boot" in _texts(_pairs(root.attributes).get("class")):
        raise InputError(
            f"{quoted(source.name)} holds a boot object, and no table.",
            "The commands jackreport report and jackreport estimate take it as it is.",
        )
    if not tables:
        raise InputError(
            f"{quoted(source.name)} holds no data frame, matrix or vector.",
            "In R, save the table itself: saveRDS(as.data.frame(x), file).",
        )
    return tables


def _parsed(content: bytes, is_workspace: bool) -> Any:
    from rdata.parser import parse_data

    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(max(limit, _DEEPEST))
    try:
        with contextlib.suppress(ValueError, NotImplementedError):
            return parse_data(content, extension=".rda" if is_workspace else ".rds").object
        return _parsed_leniently(content[7 if is_workspace else 2 :])
    finally:
        sys.setrecursionlimit(limit)


def _parsed_leniently(content: bytes) -> Any:
    """Pass over raw vectors and the environments of packages, which any fitted glm refers to."""
    from rdata.parser import DEFAULT_ALTREP_MAP
    from rdata.parser._xdr import ParserXDR

    class Parser(ParserXDR):
        def parse_R_object(self, reference_list: Any = None, *more: Any, **named: Any) -> Any:
            start, stored = self.file.tell(), self.file.getbuffer()
            # Within byte code, some kinds of object have had their flags read already.
            if named.get("info_int") not in _BYTE_CODE_TYPES:
                kind = stored[start + 3]
                stored[start + 3] = _STAND_INS.get(kind, kind)
            stored.release()
            return super().parse_R_object(reference_list, *more, **named)

    parser = Parser(
        memoryview(content), expand_altrep=True, altrep_constructor_dict=DEFAULT_ALTREP_MAP
    )
    root = parser.parse_all().object
    parser.check_complete()
    return root


def _kind(stored: Any) -> str:
    return "NIL" if stored is None else stored.info.type.name


def _text(stored: Any) -> str | None:
    if stored.value is None:
        return None
    with contextlib.suppress(UnicodeDecodeError):
        if not stored.info.gp & _LATIN1_FLAG:
            return stored.value.decode()
    return stored.value.decode("cp1252", "replace")


def _texts(stored: Any) -> list[str]:
    return [_text(cell) or "" for cell in stored.value] if _kind(stored) == "STR" else []


def _pairs(stored: Any) -> dict[str, Any]:
    """A workspace's objects, or an object's attributes, by name."""
    found = {}
    while _kind(stored) == "LIST":
        symbol = stored.tag.referenced_object or stored.tag
        found[_text(symbol.value) or ""], stored = stored.value
    return found


def _tables(name: str, stored: Any, depth: int = 0) -> Iterator[Table]:
    attributes = _pairs(stored.attributes)
    classes = _texts(attributes.get("class"))
    if _kind(stored) == "VEC" and "data.frame" not in classes:
        # A plain list may hold tables; the parts of a fitted model are not its data.
        if classes in ([], ["list"]) and depth < 2:
            for part, inner in _parts(stored, attributes):
                found = _tables(part if name == "value" else f"{name}${part}", inner, depth + 1)
                yield from (table for table in found if len(table.rows) > 1)
        return
    is_table = _kind(stored) == "VEC" or len(_shape(attributes)) == 2
    skipped: list[str] = []
    if variables := list(_variables("" if is_table else name, stored, skipped)):
        table = typed_table(variables, name, factors=False)
        table.is_minor = name.startswith(".")
        table.notes += [
            f'"{column}" is no column of plain values, and was left out.' for column in skipped
        ]
        yield table


def _shape(attributes: dict[str, Any]) -> tuple[int, ...]:
    return tuple(map(int, attributes["dim"].value)) if "dim" in attributes else ()


def _parts(stored: Any, attributes: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    names = _texts(attributes.get("names")) or [""] * len(stored.value)
    return ((name or str(at + 1), stored.value[at]) for at, name in enumerate(names))


def _variables(name: str, stored: Any, skipped: list[str]) -> Iterator[Variable]:
    """A vector is one column; a matrix or data frame several, named as R prints them."""
    attributes = _pairs(stored.attributes)
    shape, prefix = _shape(attributes), f"{name}." if name else ""
    if _kind(stored) == "VEC" and "data.frame" in _texts(attributes.get("class")):
        for part, inner in _parts(stored, attributes):
            yield from _variables(prefix + part, inner, skipped)
    elif _kind(stored) not in _VECTORS or len(shape) > 2:
        skipped.append(name)
    elif len(shape) < 2 or (shape[1] == 1 and name):
        yield _variable(name, stored, attributes)
    else:
        values = _variable(name, stored, attributes).values
        given = _texts(attributes["dimnames"].value[1]) if "dimnames" in attributes else []
        for at in range(shape[1]):
            part = given[at] if given else str(at + 1) if name else f"V{at + 1}"
            yield Variable(prefix + part, values.iloc[at * shape[0] : (at + 1) * shape[0]])


def _values(stored: Any) -> pd.Series:
    if _kind(stored) == "STR":
        return pd.Series([_text(cell) for cell in stored.value], dtype=object)
    values, missing = pd.Series(np.ma.getdata(stored.value)), np.ma.getmaskarray(stored.value)
    return (
        values.astype(object if _kind(stored) == "LGL" else float).mask(missing)
        if missing.any()
        else values
    )


def _variable(name: str, stored: Any, attributes: dict[str, Any]) -> Variable:
    values, classes = _values(stored), _texts(attributes.get("class"))
    label, unit, zone = (
        "".join(_texts(attributes.get(key))[:1]) for key in ("label", "units", "tzone")
    )
    variable = Variable(name, values, label, unit)
    if "factor" in classes:
        variable.values = values.map(dict(enumerate(_texts(attributes.get("levels")), 1)))
    elif "integer64" in classes:  # Whole numbers kept in the bits of a double.
        whole = pd.Series(values.to_numpy().view(np.int64))
        variable.values = whole.mask(whole == np.iinfo(np.int64).min)
    elif (dated := [key for key in _SECONDS if key in classes]) and _kind(stored) != "STR":
        variable.days = values.to_numpy(dtype=float, na_value=np.nan)
        variable.values = _dates(values * float(_SECONDS[dated[0]]), zone)
    else:
        # The package haven keeps SPSS's missing codes and value labels as attributes.
        if "na_values" in attributes:
            values = values.mask(values.isin(_values(attributes["na_values"])))
        if "na_range" in attributes:
            values = values.mask(values.between(*_values(attributes["na_range"])))
        variable.values = values
        if _kind(codes := attributes.get("labels")) in _VECTORS:
            meanings = _texts(_pairs(attributes["labels"].attributes).get("names"))
            variable.value_labels = dict(zip(_values(codes), meanings, strict=False))
    return variable


def _dates(seconds: pd.Series, zone: str) -> pd.Series:
    known = seconds.abs() < 1e14
    dates = (seconds.where(known, 0) * 1000).round().astype(np.int64).astype("datetime64[ms]")
    dates = dates.where(known)
    with contextlib.suppress(KeyError, ValueError):  # An unknown time zone leaves them in UTC.
        dates = dates.dt.tz_localize("UTC").dt.tz_convert(zone or "UTC").dt.tz_localize(None)
    return dates
