"""Which population each sample is from, as a table or mapping gives it."""

import codecs
import io
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import takewhile
from typing import Any, TypeAlias

import pandas as pd

from jackreport._errors import InputError, first_few, require_choice
from jackreport._results import Finding
from jackreport.genetics.popgen._chunks import Source
from jackreport.io import read_source, read_table

Populations: TypeAlias = str | os.PathLike[str] | Mapping[Any, Any] | pd.Series | pd.DataFrame
_HEADINGS = ("population", "pop", "group", "cluster")
_SEXES = {"M", "F", "U"}
_SEX_WORDS = {"m", "f", "u", "male", "female", "unknown", "na", ""}


def assign(
    source: Source, populations: Populations | None
) -> tuple[list[str | None], tuple[Finding, ...]]:
    """Each sample's population, or None, and findings on what did not match."""
    labels: list[str | None] = [None] * len(source.samples)
    if populations is None:
        return list(source.populations or labels), ()
    index = {name: i for names in (source.aliases, source.samples) for i, name in enumerate(names)}
    absent = []
    for sample, population in _pairs(populations, index):
        if sample not in index:
            absent.append(sample)
        elif labels[index[sample]] not in (None, population):
            raise InputError(
                f'Sample "{sample}" is put in two populations, '
                f'"{labels[index[sample]]}" and "{population}".'
            )
        else:
            labels[index[sample]] = population
    left_out = [name for name, label in zip(source.samples, labels, strict=True) if label is None]
    if len(left_out) == len(labels):
        raise InputError(
            f'`populations` gives a population to none of the samples in "{source.name}".',
            f"The samples there are named {first_few(source.samples)}.",
        )
    return labels, (*_mismatches(source.name, absent, left_out), *_lookalikes(labels))


def only(labels: Sequence[str | None], keep: Sequence[str]) -> list[str | None]:
    """The labels with every population but these left out."""
    names = [keep] if isinstance(keep, str) else list(map(str, keep))
    for name in names:
        require_choice("population", name, dict.fromkeys(filter(None, labels)))
    return [label if label in names else None for label in labels]


def _mismatches(name: str, absent: list[str], left_out: list[str]) -> Iterable[Finding]:
    if absent:
        message = f'Some samples with a population are not in "{name}": {first_few(absent)}.'
        yield Finding("samples_not_found", "warning", message, "Check their spelling.")
    if left_out:
        message = f"Samples with no population were left out: {first_few(left_out)}."
        yield Finding("samples_left_out", "note", message)


def _lookalikes(labels: Sequence[str | None]) -> Iterable[Finding]:
    first_spelling: dict[str, str] = {}
    for label in dict.fromkeys(filter(None, labels)):
        if (first := first_spelling.setdefault(label.casefold().rstrip("."), label)) != label:
            message = f'"{first}" and "{label}" were taken as two populations.'
            yield Finding("similar_populations", "warning", message, "If one, spell them alike.")


def _pairs(populations: Populations, known: Mapping[str, int]) -> list[tuple[str, str]]:
    pairs: Iterable[tuple[Any, Any]]
    if isinstance(populations, Mapping | pd.Series):
        pairs = _mapping_pairs(populations)
    elif isinstance(populations, pd.DataFrame):
        table = populations if populations.shape[1] > 1 else populations.reset_index()
        pairs = _table_pairs([list(table.columns), *table.to_numpy(object).tolist()], known)
    elif isinstance(populations, str | os.PathLike):
        pairs = _table_pairs(_file_rows(populations), known)
    else:
        raise InputError(
            f"`populations` cannot be a {type(populations).__name__}.",
            "Give a file, a DataFrame, or a dict from sample to population.",
        )
    texts = [(_text(sample), _text(population)) for sample, population in pairs]
    return [(sample, population) for sample, population in texts if population]


def _file_rows(path: str | os.PathLike[str]) -> list[list[str]]:
    cells = read_table(_without_comments(path), text=True, header=False)
    if cells.shape[1] > 1:
        return cells.to_numpy(object).tolist()
    # Fields set apart by spaces come as one column when the lines differ in their count.
    lines = cells.iloc[:, 0].str.split()
    usual = lines.str.len().mode().max()
    for number, fields in lines.items():
        if len(fields) != usual:
            raise InputError(
                f'Line {number} of "{os.path.basename(path)}" has {len(fields)} fields where '
                f'most have {usual}: "{" ".join(fields)}".',
                "If names hold spaces, separate the columns with tabs or commas.",
            )
    return lines.tolist()


def _without_comments(path: str | os.PathLike[str]) -> Any:
    """Lines that start with # are comments, as in Stacks, but PLINK 2 starts its header so."""
    content = read_source(path).content.removeprefix(codecs.BOM_UTF8)
    lines = [line for line in content.splitlines() if line.strip()]
    data = [line for line in lines if not line.lstrip().startswith(b"#")]
    if b"\0" in content or len(data) in (0, len(lines)):
        return path
    for line in lines[: lines.index(data[0])][-1:]:
        words = re.split(r"[\s,;]+", line.lstrip(b"# ").decode(errors="replace").lower().strip())
        fits = 2 < len(words) == len(re.split(rb"[\s,;]+", data[0].strip()))
        if fits and {"iid", *_HEADINGS}.intersection(words[1:]):
            data.insert(0, line.lstrip(b"# "))
    table = io.BytesIO(b"\n".join(data))
    table.name = os.path.basename(path).removesuffix(".gz")
    return table


def _text(cell: Any) -> str:
    return "" if pd.isna(cell) else str(cell).strip()


def _mapping_pairs(mapping: Mapping[Any, Any] | pd.Series) -> Iterable[tuple[Any, Any]]:
    """Either {sample: population} or {population: [samples]}."""
    for key, value in mapping.items():
        if isinstance(value, Iterable) and not isinstance(value, str):
            yield from ((sample, key) for sample in value)
        else:
            yield key, value


def _table_pairs(rows: list[list[Any]], known: Mapping[str, int]) -> Iterable[tuple[str, str]]:
    """Samples are the column that names most of them; a first row naming none is a header."""
    texts = _below_any_title([[_text(cell) for cell in row] for row in rows], known)
    columns = [list(column) for column in zip(*texts, strict=True)]
    matches = [len(known.keys() & column) for column in columns]
    sample = matches.index(max(matches))
    if not matches[sample]:
        return []
    # PLINK's cluster files often repeat the sample's name as its family.
    if len(columns) == 3 and columns[0] == columns[1]:
        sample = 1
    first = 0 if columns[sample][0] in known else 1
    population = _population_column(columns, sample, has_header=bool(first))
    headed = columns[population][0] not in columns[population][1:]
    first = first if headed else 0
    return zip(columns[sample][first:], columns[population][first:], strict=True)


def _below_any_title(rows: list[list[str]], known: Mapping[str, int]) -> list[list[str]]:
    for number, row in enumerate(takewhile(known.keys().isdisjoint, rows)):
        if any(cell.lower() in _HEADINGS for cell in row):
            return rows[number:]
    return rows


def _population_column(columns: list[list[str]], sample: int, *, has_header: bool) -> int:
    headings = [column[0].lower().lstrip("#") for column in columns]
    for heading in _HEADINGS if has_header else ():
        if heading in headings:
            return headings.index(heading)
    if len(columns) == 2:
        return 1 - sample
    if len(columns) == 3:
        first, second, third = (column[has_header:] for column in columns)
        if sample == 0 and set(second) <= _SEXES:  # EIGENSTRAT's .ind
            return 2
        if sample == 1 and {cell.lower() for cell in third} <= _SEX_WORDS:
            return 0
        if sample == 1 and (not has_header or headings[:2] == ["fid", "iid"]):  # PLINK's clusters
            return 2
        # Stacks' popmap nests each population in a group.
        nested = len(set(zip(second, third, strict=True))) == len(set(second)) < len(first)
        if sample == 0 and not has_header and nested:
            return 1
    raise InputError(
        f"The table of populations has {len(columns)} column{'s' * (len(columns) > 1)}, "
        "and none is clearly the population.",
        'Give two columns, sample and population, or head one of them "population".',
    )
