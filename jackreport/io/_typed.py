"""Files that know the type of each column: Parquet, SPSS, Stata, SAS and Prism."""

import contextlib
import io
import re
import tempfile
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import DependencyError, InputError
from jackreport.io._cells import TEXT, as_text
from jackreport.io._grid import Coded, Table, distinct_names
from jackreport.io._source import Source, check_cells, damaged, quoted

PARQUET_MAGIC = b"PAR1"
# How a file begins: its program, and the function of pyreadstat that reads it.
_PACKAGES = {
    rb"\$FL[23]@": ("SPSS", "read_sav"),
    rb".{40}ASCII SPSS PORT FILE|.{0,500}SPSSPORT": ("SPSS", "read_por"),
    rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01[\x00-\x01]": ("Stata", "read_dta"),
    rb"\x00{12}\xc2\xea\x81\x60": ("SAS", "read_sas7bdat"),
    rb"HEADER RECORD\*{7}LIB": ("SAS", "read_xport"),
}


@dataclass
class Variable:
    """A column with what its file says of it. `days` are the numbers behind R's dates."""

    name: str
    values: pd.Series
    label: str = ""
    unit: str = ""
    value_labels: Mapping[Any, str] = field(default_factory=dict)
    days: np.ndarray | None = None


def typed_table(variables: Sequence[Variable], sheet: str = "", *, factors: bool = True) -> Table:
    """With `factors`, a column whose every code has a label is a category."""
    names = distinct_names([variable.name for variable in variables])
    columns = [_column(variable.values) for variable in variables]
    table = Table(names, columns, np.arange(1, len(columns[0]) + 1 if columns else 1), sheet=sheet)
    for at, (name, variable) in enumerate(zip(names, variables, strict=True)):
        if variable.label and variable.label != name:
            table.labels[name] = variable.label
        if variable.unit:
            table.units[name] = variable.unit
        if variable.days is not None:
            table.coded[at] = Coded(columns[at], is_category=True, is_quantity=True)
            columns[at] = variable.days
        elif variable.value_labels and (coded := _coded(columns[at], variable, factors)):
            table.coded[at] = coded
    return table


def _coded(cells: np.ndarray, variable: Variable, factors: bool) -> Coded | None:
    given = {as_text(code).strip(): label for code, label in variable.value_labels.items()}
    codes, distinct = pd.factorize(cells.astype(object), use_na_sentinel=False)
    texts = [as_text(cell) for cell in distinct]
    used = {code: label for code, label in given.items() if code in texts and code and label}
    if not used:
        return None
    # Two codes with one label are still two groups.
    alike = list(used.values())
    shown = {
        code: f"{label} ({code})" if alike.count(label) > 1 else label
        for code, label in used.items()
    }
    is_category = factors and set(texts) <= {*used, ""}
    return Coded(
        np.array([shown.get(text, text) for text in texts], dtype=TEXT)[codes],
        is_category=is_category,
        is_quantity=not is_category or set(used) == {"0", "1"},
        meanings=used,
    )


def _column(values: pd.Series) -> np.ndarray:
    if values.dtype.kind in "iu" and not values.hasnans and len(values):
        return np.asarray(values.to_numpy(), dtype=np.int64 if values.max() < 2**63 else float)
    if values.dtype.kind in "iuf":
        return values.to_numpy(dtype=float, na_value=np.nan)
    texts = np.array(values.astype(str).mask(values.isna(), "").tolist(), dtype=TEXT)
    return np.strings.strip(texts)


def _frame_table(frame: pd.DataFrame, sheet: str = "") -> Table:
    return typed_table([Variable(str(name), values) for name, values in frame.items()], sheet)


def read_parquet(source: Source) -> Table:
    import pyarrow
    from pyarrow.parquet import ParquetFile

    try:
        file = ParquetFile(io.BytesIO(source.content))
        check_cells(source.name, file.metadata.num_rows, file.metadata.num_columns)
        frame = file.read().to_pandas()
    except (pyarrow.ArrowException, OSError) as error:
        raise damaged(source.name, "Parquet", error) from None
    return _frame_table(frame.reset_index() if any(frame.index.names) else frame)


def package_of(content: bytes) -> tuple[str, str] | None:
    """The statistics package that wrote a file, if one did, and the function that reads it."""
    found = (package for magic, package in _PACKAGES.items() if re.match(magic, content, re.DOTALL))
    return next(found, None)


def read_package_file(source: Source, program: str, function: str) -> Table:
    """Codes that the file declares missing, and Stata's and SAS's .a to .z, become missing."""
    read = getattr(_library("pyreadstat", source, program), function)
    with _on_disk(source, source.content, program) as path:
        catalog = _catalog(source, function)
        try:
            _, about = read(path, metadataonly=True)
            check_cells(source.name, about.number_rows or 0, about.number_columns)
            frame, about = read(path)
        except UnicodeDecodeError:  # Old files do not say which code page they use.
            frame, about = read(path, encoding="WINDOWS-1252")
        except OverflowError:  # One impossible date should not cost the other columns.
            frame, about = read(path, disable_datetime_conversion=True)
        meanings = about.variable_value_labels
        if catalog:
            formats = import_module("pyreadstat").read_sas7bcat(str(catalog))[1].value_labels
            meanings = {
                name: formats.get(used, {}) for name, used in about.variable_to_label.items()
            }
    labels = about.column_names_to_labels
    variables = [
        Variable(str(name), values, labels.get(name) or "", value_labels=meanings.get(name, {}))
        for name, values in frame.items()
    ]
    table = typed_table(variables)
    if catalog:
        table.notes.append(f'The labels of coded values were taken from "{catalog.name}".')
    return table


def _catalog(source: Source, function: str) -> Path | None:
    """SAS keeps the labels of values in a second file."""
    if source.path is None or function != "read_sas7bdat":
        return None
    beside = (source.path.with_suffix(".sas7bcat"), source.path.with_name("formats.sas7bcat"))
    return next(filter(Path.is_file, beside), None)


def is_prism(content: bytes) -> bool:
    return content.lstrip(b"\xef\xbb\xbf")[:1] == b"<" and b"<GraphPadPrismFile" in content[:1000]


def read_prism(source: Source) -> list[Table]:
    """Every data table. Values that were excluded in Prism are missing."""
    pzfx = _library("pzfx", source, "Prism")
    if b"<!ENTITY" in source.content:
        raise InputError(
            f"{quoted(source.name)} declares XML entities, which Prism never does.",
            "Save it again from Prism.",
        )
    # The library finds no element in the namespace that recent versions of Prism declare.
    content = re.sub(rb'(<GraphPadPrismFile[^>]*?) xmlns="[^"]*"', rb"\1", source.content, count=1)
    with _on_disk(source, content, "Prism") as path:
        titles = distinct_names(pzfx.pzfx_tables(path))
        return [_frame_table(pzfx.read_pzfx(path, at), title) for at, title in enumerate(titles, 1)]


def _library(name: str, source: Source, program: str) -> Any:
    try:
        return import_module(name)
    except ImportError:
        raise DependencyError(
            f"{quoted(source.name)} was saved by {program}, and reading that needs {name}.",
            'Run: pip install "jackreport[formats]"',
        ) from None


@contextlib.contextmanager
def _on_disk(source: Source, content: bytes, program: str) -> Iterator[str]:
    """A path for libraries that take no bytes. Whatever they fail with becomes an InputError."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        (path := Path(folder, "data")).write_bytes(content)
        try:
            yield str(path)
        except InputError:
            raise
        except Exception as error:
            raise damaged(source.name, f"a file of {program}", error) from None
