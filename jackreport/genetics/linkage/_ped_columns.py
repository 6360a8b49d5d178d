"""What follows the sex on a line of a .fam or .ped file. Nothing in the file itself says."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from jackreport._errors import InputError
from jackreport._results import Finding
from jackreport.genetics._missing_codes import without_codes

_MISSING = {"x", "na", "nan", ".", "-", "?"}
_MERLIN_MISSING = -99.999
_FIRST_COLUMN = 6
_DAT_CODE = re.compile(r"[AMTCZV][A-Z]*|S[A-Z]*\d*|UTC")
# A kind of column, as a .dat file writes it, and its name.
Item = tuple[str, str]


@dataclass(frozen=True)
class Described:
    """The columns known to be traits, the files that said so, and each column's missing codes."""

    traits: tuple[str, ...] = ()
    dat: Path | None = None
    findings: tuple[Finding, ...] = ()
    codes: dict[str, list[Finding]] = field(default_factory=dict)
    # For the columns that have no name in any file.
    titles: dict[str, str] = field(default_factory=dict)
    undescribed: bool = False


def lines_of(path: Path) -> Iterator[tuple[int, str]]:
    """The numbered lines that are neither blank nor comments."""
    with path.open("rb") as raw:
        wide = raw.read(2) in (b"\xff\xfe", b"\xfe\xff")
    with path.open(encoding="utf-16" if wide else "utf-8-sig", errors="replace") as lines:
        for number, line in enumerate(lines, 1):
            if line.strip() and not line.lstrip().startswith("#"):
                yield number, line.strip()


def read_data(
    path: Path, rests: dict[int, str], dat: Path | None
) -> tuple[pd.DataFrame, Described]:
    """Traits and covariates from the rest of each line, by Merlin's .dat or as PLINK has them."""
    if dat is None and path.suffix.lower() == ".fam":
        return _as_plink(path, [rest.split() for rest in rests.values()])
    if dat is None and path.with_suffix(".dat").is_file():
        dat = path.with_suffix(".dat")
    if dat is not None:
        return _as_merlin(path, rests, dat, [])
    width = len(_fields(next(iter(rests.values()), "")))
    starts = [_fields(rest)[:2] for rest in rests.values()]
    if not _has_plink_map(path, width):
        if len(fitting := [each for each in _dat_files(path) if _width(each) == width]) == 1:
            message = f'The columns of "{path.name}" were named from "{fitting[0].name}".'
            note = Finding(
                "dat_guessed", "note", message, "If that is wrong, give the file as dat."
            )
            return _as_merlin(path, rests, fitting[0], [note])
        if width > 1 and _could_be_marker(starts):
            return pd.DataFrame(index=range(len(rests))), Described(undescribed=True)
    return _as_plink(path, [start[:1] for start in starts])


def _fields(rest: str) -> list[str]:
    return rest.replace("/", " ").split()


def _has_plink_map(path: Path, width: int) -> bool:
    """PLINK's .map has four columns, and Merlin's three."""
    if not (sites := path.with_suffix(".map")).is_file():
        return False
    widths = [len(line.split()) for _, line in lines_of(sites)]
    return set(widths) == {4} and width == 1 + 2 * len(widths)


def _could_be_marker(starts: list[list[str]]) -> bool:
    """Whether the first two fields are all numbered alleles, or all lettered ones."""
    seen = {cell.upper() for start in starts for cell in start if cell.lower() not in _MISSING}
    return all(map(str.isdecimal, seen)) or seen <= set("ACGT0")


def _dat_files(path: Path) -> list[Path]:
    return [each for each in path.parent.iterdir() if each.suffix.lower() == ".dat"]


def _width(dat: Path) -> int | None:
    try:
        return len(_read_dat(dat))
    except (InputError, OSError):
        return None


def _read_dat(path: Path) -> list[Item]:
    """An entry for each field: a marker has two, and "S3" skips three."""
    items = []
    for number, line in lines_of(path):
        code, name = [*line.split(maxsplit=1), ""][:2]
        kind, count = code[0].upper(), code[1:]
        if kind == "E":
            break
        if not _DAT_CODE.fullmatch(code.upper()):
            raise InputError(
                f'Line {number} of "{path.name}" starts with "{code[:20]}", which is not how '
                "Merlin describes a column.",
                "Each line starts with A, M, T, C, Z or S. LINKAGE's own .dat format is not read.",
            )
        skipped = int(count) if count.isdecimal() else 1
        items += [(kind, name)] * {"M": 2, "V": 0, "S": skipped}.get(kind, 1)
    return items


def _as_merlin(
    path: Path, rests: dict[int, str], dat: Path, findings: list[Finding]
) -> tuple[pd.DataFrame, Described]:
    items, rows = _read_dat(dat), []
    wanted = {name: at for at, (kind, name) in enumerate(items) if kind in "TCU"}
    for number, rest in rests.items():
        if len(fields := _fields(rest)) != len(items):
            raise InputError(
                f'Line {number} of "{path.name}" has {len(fields)} fields after the sex; '
                f'"{dat.name}" lists {len(items)}.',
                "The two files must describe the same columns; a marker counts as two.",
            )
        rows.append([_number(fields[at]) for at in wanted.values()])
    data, codes = pd.DataFrame(rows, columns=list(wanted)), {}
    for name in wanted:
        # Merlin has no −9 of its own, but files made from PLINK's keep it.
        data[name], codes[name] = without_codes(data[name], certain=False)
    if any(kind == "Z" for kind, _ in items):
        message = "The file records zygosity, but identical twins are treated as ordinary siblings."
        advice = "Keep the trait of one of each pair."
        findings.append(Finding("twins_ignored", "warning", message, advice))
    traits = tuple(name for kind, name in items if kind in "TU")
    return data, Described(traits, dat, tuple(findings), codes)


def _as_plink(path: Path, rows: list[list[str]]) -> tuple[pd.DataFrame, Described]:
    """The sixth column is "phenotype". GEMMA puts more after it, which go by their numbers."""
    table = pd.DataFrame([list(map(_number, row)) for row in rows])
    data, codes, titles = pd.DataFrame(index=table.index), {}, {}
    for number, (_, values) in enumerate(table.items(), _FIRST_COLUMN):
        name = "phenotype" if number == _FIRST_COLUMN else str(number)
        titles[name] = f"phenotype (column {number} of {path.name})"
        data[name], codes[name] = without_codes(
            values.rename(titles[name]), certain=True, zero_too=True
        )
    return data, Described(tuple(data.columns[:1]), codes=codes, titles=titles)


def _number(cell: str) -> float | str:
    """Text that is no number is kept, so that it can be named if that column is used."""
    try:
        value = np.nan if cell.lower() in _MISSING else float(cell)
    except ValueError:
        return cell
    return np.nan if value == _MERLIN_MISSING else value
