"""PLINK .bed and EIGENSTRAT: a matrix of calls, with its sites and samples listed beside it."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

from jackreport._errors import InputError
from jackreport.genetics.popgen._chunks import (
    MISSING,
    ONE_OF_TWO,
    TWO_OF_TWO,
    ZERO_OF_TWO,
    Calls,
    Chunk,
    Source,
    open_bytes,
    sites_per_chunk,
    truncated,
)
from jackreport.genetics.popgen._companions import (
    BIM,
    SNP,
    SiteLayout,
    companion,
    count_sites,
    sample_rows,
    site_chunks,
    unit_of,
)
from jackreport.genetics.popgen._hashes import require_same_lists

_BED_MAGIC = b"\x6c\x1b\x01"
_PACKED_HEADER = 48
_INVALID = 255


def _four_calls_per_byte(meanings: list[int], shifts: list[int]) -> np.ndarray:
    """For each byte value, its four calls as one word, so that one look-up unpacks a byte."""
    pairs_of_bits = (np.arange(256)[:, None] >> shifts) & 3
    return np.array(meanings, np.uint8)[pairs_of_bits].view(np.uint32).ravel()


_BED_BYTES = _four_calls_per_byte([TWO_OF_TWO, MISSING, ONE_OF_TWO, ZERO_OF_TWO], [0, 2, 4, 6])
_GENO_BYTES = _four_calls_per_byte([ZERO_OF_TWO, ONE_OF_TWO, TWO_OF_TWO, MISSING], [6, 4, 2, 0])
_GENO_DIGITS = np.full(256, _INVALID, np.uint8)
_GENO_DIGITS[list(b"0129")] = [ZERO_OF_TWO, ONE_OF_TWO, TWO_OF_TWO, MISSING]


def open_plink(path: Path, map_unit: str | None) -> Source:
    """A .bed file with its .bim and .fam; family names serve as populations."""
    bed, bim, fam = (companion(path, suffix) for suffix in (".bed", ".bim", ".fam"))
    families, names = zip(*(row[:2] for row in sample_rows(fam, 2)), strict=True)
    n_samples, n_sites = len(names), count_sites(bim)
    if _first_bytes(bed, 3) != _BED_MAGIC:
        raise InputError(
            f'"{bed.name}" is not a PLINK genotype file in site-major order.',
            "Write it with `plink --make-bed`. A BED file of genomic intervals is another format.",
        )
    record = -(-n_samples // 4)
    _require_size(bed, 3 + record * n_sites, n_samples, n_sites)
    calls = partial(_packed_calls, bed, 3, record, n_samples, _BED_BYTES)
    full_names = tuple(map("_".join, zip(families, names, strict=True)))
    families_are_groups = 1 < len(set(families)) < n_samples or (
        len(set(families)) == 1 and families[0] != "0"
    )
    return Source(
        name=bed.name,
        format="PLINK",
        files=(bed, bim, fam),
        samples=names if len(set(names)) == n_samples else full_names,
        chunks=partial(_chunks, calls, bim, BIM, map_unit, n_samples),
        populations=families if families_are_groups else None,
        aliases=full_names,
        n_sites=n_sites,
        marks_unplaced=True,
    )


def open_eigenstrat(path: Path, map_unit: str | None, *, check_hash: bool) -> Source:
    """A .geno file (text, packed or transposed) with its .snp and .ind."""
    snp, ind = companion(path, ".snp"), companion(path, ".ind")
    geno = companion(path, ".geno") if path.suffix.lower() in (".snp", ".ind") else path
    rows = sample_rows(ind, 3)
    n_samples, n_sites = len(rows), count_sites(snp)
    header = _first_bytes(geno, _PACKED_HEADER).split(b"\0")[0].split()
    packed = header[:1] in ([b"GENO"], [b"TGENO"])
    calls: Callable[[int], Iterator[Calls]] = partial(_text_calls, geno, n_samples, n_sites)
    if packed:
        calls = _packed_reader(geno, header, n_samples, n_sites)
    if packed and check_hash:
        require_same_lists(geno, header[3:5], ind, snp)
    return Source(
        name=geno.name,
        format="packed EIGENSTRAT" if packed else "EIGENSTRAT",
        files=(geno, snp, ind),
        samples=tuple(row[0] for row in rows),
        chunks=partial(_chunks, calls, snp, SNP, map_unit or unit_of(snp, SNP), n_samples),
        populations=tuple(None if row[2] == "Ignore" else row[2] for row in rows),
        n_sites=n_sites,
        marks_unplaced=True,
    )


def _chunks(
    calls: Callable[[int], Iterator[Calls]],
    site_list: Path,
    layout: SiteLayout,
    map_unit: str | None,
    n_samples: int,
    skipped: Counter[str],
) -> Iterator[Chunk]:
    size = sites_per_chunk(n_samples)
    for sites, matrix in zip(
        site_chunks(site_list, layout, size, map_unit), calls(size), strict=True
    ):
        yield Chunk(*sites, matrix)


def _first_bytes(path: Path, count: int) -> bytes:
    with open_bytes(path) as file:
        return file.read(count)


def _require_size(path: Path, expected: int, n_samples: int, n_sites: int) -> None:
    size = path.stat().st_size
    evidence = f"{n_samples:,} samples at {n_sites:,} sites take {expected:,} bytes, not {size:,}"
    if path.suffix.lower() == ".gz":
        raise InputError(f'"{path.name}" is a compressed binary file.', "Unpack it first.")
    if size < expected:
        raise truncated(path, evidence)
    if size > expected:
        raise InputError(
            f'"{path.name}" is too long for its lists of samples and sites: {evidence}.',
            "One of the lists may be truncated, or belong to another data set.",
        )


def _packed_reader(
    path: Path, header: list[bytes], n_samples: int, n_sites: int
) -> Callable[[int], Iterator[Calls]]:
    if header[1:3] != [b"%d" % n_samples, b"%d" % n_sites]:
        stated = " samples at ".join(part.decode(errors="replace") for part in header[1:3])
        raise InputError(
            f'"{path.name}" holds {stated} sites, but its .ind and .snp list '
            f"{n_samples} and {n_sites}.",
            "One of the lists may be truncated, or belong to another data set.",
        )
    if header[0] == b"GENO":
        record = max(-(-n_samples // 4), _PACKED_HEADER)
        _require_size(path, record * (n_sites + 1), n_samples, n_sites)
        return partial(_packed_calls, path, record, record, n_samples, _GENO_BYTES)
    record = -(-n_sites // 4)
    _require_size(path, _PACKED_HEADER + record * n_samples, n_samples, n_sites)
    return partial(_transposed_calls, path, record, n_samples, n_sites)


def _unpack(data: bytes, record: int, meanings: np.ndarray) -> Calls:
    return meanings.take(np.frombuffer(data, np.uint8).reshape(-1, record)).view(np.uint8)


def _packed_calls(
    path: Path, offset: int, record: int, n_samples: int, meanings: np.ndarray, size: int
) -> Iterator[Calls]:
    with open_bytes(path) as file:
        file.seek(offset)
        while data := file.read(size * record):
            yield np.ascontiguousarray(_unpack(data, record, meanings)[:, :n_samples])


def _transposed_calls(
    path: Path, record: int, n_samples: int, n_sites: int, size: int
) -> Iterator[Calls]:
    with open_bytes(path) as file:
        for first in range(0, n_sites, size):
            count = min(size, n_sites - first)
            width = -(-count // 4)
            rows = []
            for sample in range(n_samples):
                file.seek(_PACKED_HEADER + sample * record + first // 4)
                rows.append(file.read(width))
            yield np.ascontiguousarray(_unpack(b"".join(rows), width, _GENO_BYTES)[:, :count].T)


def _text_calls(path: Path, n_samples: int, n_sites: int, size: int) -> Iterator[Calls]:
    with open_bytes(path) as file:
        lines = filter(None, (line.strip().removeprefix(b"\xef\xbb\xbf") for line in file))
        for first in range(0, n_sites, size):
            count = min(size, n_sites - first)
            rows = list(islice(lines, count))
            if len(rows) < count:
                raise truncated(path, f"it has {first + len(rows):,} of {n_sites:,} sites")
            yield _digits(rows, first, n_samples, path)
        if next(lines, None):
            raise InputError(
                f'"{path.name}" has more lines than the {n_sites:,} sites of its .snp file.',
                "The .snp file may be truncated, or belong to another data set.",
            )


def _digits(rows: list[bytes], first: int, n_samples: int, path: Path) -> Calls:
    for number, row in enumerate(rows, first + 1):
        if len(row) != n_samples:
            raise InputError(
                f'Site {number} of "{path.name}" has {len(row)} characters, '
                f"but its .ind file lists {n_samples} samples.",
                "One of the files may be truncated, or belong to another data set.",
            )
    calls = _GENO_DIGITS.take(np.frombuffer(b"".join(rows), np.uint8)).reshape(-1, n_samples)
    if calls.max() == _INVALID:
        site, sample = np.argwhere(calls == _INVALID)[0]
        raise InputError(
            f'Site {first + site + 1} of "{path.name}" has the call "{chr(rows[site][sample])}".',
            "EIGENSTRAT calls are 0, 1, 2, and 9 for missing.",
        )
    return calls
