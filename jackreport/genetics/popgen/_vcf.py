"""The GT field of a VCF file. Parsed here because htslib's bindings do not run on Windows."""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache, partial
from pathlib import Path
from typing import IO

import numpy as np

from jackreport._compile import compiled
from jackreport._errors import InputError
from jackreport.genetics.popgen._chunks import (
    CALLED,
    CALLED_CARRY,
    COPIES_CARRY,
    MOST_ALLELES,
    MULTI_ALLELIC,
    Calls,
    Chunk,
    Source,
    chromosome_name,
    open_bytes,
    sites_per_chunk,
    truncated,
)

_FIXED_FIELDS = 9
_TEXT_PER_CHUNK = 16_000_000
_TAB, _COLON, _DOT, _ZERO, _ONE, _SLASH, _BAR = b"\t:.01/|"
_BGZF_END = bytes.fromhex("1f8b08040000000000ff0600424302001b0003000000000000000000")
# A line's number, chromosome, position, and the text of its samples.
_Record = tuple[int, str, int, bytes]


def open_vcf(path: Path) -> Source:
    """A plain, gzipped or bgzipped VCF file."""
    with open_bytes(path) as file:
        samples, _ = _header(file, path)
    _require_bgzf_end(path)
    return Source(path.name, "VCF", (path,), samples, partial(_chunks, path))


def _header(file: IO[bytes], path: Path) -> tuple[tuple[str, ...], int]:
    """The sample names, and the number of lines read."""
    for number, line in enumerate(file, 1):
        text = line.decode("utf-8-sig", errors="replace").strip()
        if text.startswith("#CHROM"):
            if samples := tuple(map(str.strip, text.split("\t")[_FIXED_FIELDS:])):
                return samples, number
            raise InputError(
                f'The #CHROM line of "{path.name}" names no samples.',
                "Genotypes are needed, in columns separated by tabs.",
            )
        if text and not text.startswith("#"):
            break
    raise InputError(f'"{path.name}" is not a VCF file: it has no #CHROM line before its data.')


def _require_bgzf_end(path: Path) -> None:
    """A bgzipped file cut between two of its blocks is still valid gzip; only its marker tells."""
    with path.open("rb") as file:
        start = file.read(14)
        if start[:4] == _BGZF_END[:4] and start[12:] == b"BC":
            file.seek(-len(_BGZF_END), 2)
            if file.read() != _BGZF_END:
                raise truncated(path, "it lacks the end marker of a bgzipped file")


def _chunks(path: Path, skipped: Counter[str]) -> Iterator[Chunk]:
    with open_bytes(path) as file:
        samples, header_lines = _header(file, path)
        most = sites_per_chunk(len(samples))
        records: list[_Record] = []
        held = 0
        for record in _records(file, header_lines + 1, path, skipped):
            records.append(record)
            held += len(record[3])
            if len(records) == most or held > _TEXT_PER_CHUNK:
                yield _parse(records, samples, path)
                records, held = [], 0
        if records:
            yield _parse(records, samples, path)


def _records(file: IO[bytes], first: int, path: Path, skipped: Counter[str]) -> Iterator[_Record]:
    for number, line in enumerate(file, first):
        fields = line.rstrip().split(b"\t", _FIXED_FIELDS)
        if len(fields) <= _FIXED_FIELDS:
            if line.isspace():
                continue
            if len(fields) == _FIXED_FIELDS - 1 and line.endswith(b"\n"):  # ends after INFO
                skipped["without genotypes"] += 1
                continue
            raise truncated(path, f"line {number} stops before its genotypes")
        chromosome, position, _, _, alternative, _, filters, _, layout, calls = fields
        if not position.isdigit() or len(position) > 18:
            shown = position.decode(errors="replace")
            raise InputError(f'Line {number} of "{path.name}" has "{shown}" for its position.')
        if not line.endswith(b"\n") and _last_call_is_cut(calls):
            raise truncated(path, f"line {number} stops within its last genotype")
        if b"," in alternative:
            skipped[MULTI_ALLELIC] += 1
        elif filters not in (b"PASS", b"."):
            skipped["filtered"] += 1
        elif layout[:3] in (b"GT", b"GT:"):
            yield number, _chromosome(chromosome), int(position), calls
        elif b"GT" in (keys := layout.split(b":")):
            yield number, _chromosome(chromosome), int(position), _field(calls, keys.index(b"GT"))
        else:
            skipped["without genotypes"] += 1


def _field(calls: bytes, at: int) -> bytes:
    """GT should come first, but early samtools wrote it after PL."""
    samples = (sample.split(b":") for sample in calls.split(b"\t"))
    return b"\t".join(values[at] if at < len(values) else b"." for values in samples)


def _last_call_is_cut(calls: bytes) -> bool:
    """On a line with no ending, a final "0" among diploid calls is half a call, not a haploid."""
    *earlier, last = calls.split(b"\t")
    return bool(earlier) and len(last) < min(len(call.split(b":")[0]) for call in earlier)


@lru_cache(maxsize=64)
def _chromosome(name: bytes) -> str:
    return chromosome_name(name.decode(errors="replace"))


def _parse(records: list[_Record], samples: tuple[str, ...], path: Path) -> Chunk:
    numbers, chromosomes, positions, texts = zip(*records, strict=True)
    for number, text in zip(numbers, texts, strict=True):
        if (found := text.count(b"\t") + 1) != len(samples):
            evidence = f"line {number} has {found} genotypes for {len(samples)} samples"
            if found < len(samples):
                raise truncated(path, evidence)
            raise InputError(f'In "{path.name}", {evidence}.')
    calls = np.empty((len(records), len(samples)), np.uint32)
    bad = _read_calls(np.frombuffer(b"\t".join((*texts, b"")), np.uint8), calls.reshape(-1))
    if bad >= 0:
        site, sample = divmod(bad, len(samples))
        shown = texts[site].split(b"\t")[sample].decode(errors="replace")
        raise InputError(
            f'Line {numbers[site]} of "{path.name}" has the genotype "{shown}" '
            f'for sample "{samples[sample]}".',
            "At a site with two alleles, a call is made of 0, 1 and . joined by / or |.",
        )
    narrow = calls.astype(np.uint8) if calls.max() < COPIES_CARRY else calls
    return Chunk(np.array(chromosomes, object), np.array(positions), np.zeros(len(calls)), narrow)


@compiled
def _read_calls(text: Calls, calls: Calls) -> int:
    """Fill `calls` from tab-terminated fields. Return the first field at fault, or -1."""
    at = 0
    for field in range(len(calls)):
        called, copies, expects_allele = 0, 0, True
        if text[at] == _SLASH or text[at] == _BAR:  # VCF 4.4 may phase the first allele
            at += 1
        while text[at] != _TAB and text[at] != _COLON:
            symbol = text[at]
            if not expects_allele:
                if symbol != _SLASH and symbol != _BAR:
                    return field
            elif symbol == _ZERO:
                called += 1
            elif symbol == _ONE:
                called, copies = called + 1, copies + 1
            elif symbol != _DOT:
                return field
            expects_allele = not expects_allele
            at += 1
        if expects_allele or called > MOST_ALLELES:
            return field
        carried = CALLED_CARRY * (called // CALLED) + COPIES_CARRY * (copies // CALLED)
        calls[field] = carried + CALLED * (called % CALLED) + copies % CALLED
        while text[at] != _TAB:
            at += 1
        at += 1
    return -1
