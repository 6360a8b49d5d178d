"""Every format gives the calls that were written, and damage is named."""

import gzip
import re
import struct
import zlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from jackreport import InputError
from jackreport.genetics import popgen
from tests.popgen.files import DATA, reference_calls, vcf_line, write_vcf

EXPECTED = np.where(reference_calls() == 9, np.nan, reference_calls()).T


def dosages(path, **options):
    return popgen.read(path, **options).dosages().to_numpy()


def edit(path, change):
    path.write_bytes(change(path.read_bytes()))


def pack(rows):
    padded = np.pad(np.minimum(rows, 3), [(0, 0), (0, -rows.shape[1] % 4)])
    return (padded.reshape(len(rows), -1, 4) @ [64, 16, 4, 1]).astype(np.uint8).tobytes()


def bgzf_block(data):
    deflate = zlib.compressobj(wbits=-15)
    body = deflate.compress(data) + deflate.flush()
    head = bytes.fromhex("1f8b08040000000000ff060042430200") + struct.pack("<H", len(body) + 25)
    return head + body + struct.pack("<II", zlib.crc32(data), len(data))


def test_text_eigenstrat(reference, tiny_chunks):
    table = reference.dosages()
    np.testing.assert_array_equal(table, EXPECTED)
    assert (table.index[0], table.columns[0]) == ("i0", "1:87728")


def test_packed_eigenstrat_as_convertf_writes_it(eigenstrat, tiny_chunks):
    # data/sim.* as convertf packs them, with its own hashes in the header.
    eigenstrat.write_bytes(gzip.decompress((DATA / "packed_by_convertf.gz").read_bytes()))
    np.testing.assert_array_equal(dosages(eigenstrat), EXPECTED)
    edit(eigenstrat, lambda data: data[:-48])
    with pytest.raises(InputError, match="truncated"):
        popgen.read(eigenstrat)


def test_transposed_eigenstrat(eigenstrat, tiny_chunks):
    header = b"TGENO      32    4210 0 0".ljust(48, b"\0")
    eigenstrat.write_bytes(header + pack(reference_calls().T))
    np.testing.assert_array_equal(dosages(eigenstrat), EXPECTED)
    edit(eigenstrat.with_suffix(".ind"), lambda data: data + b"extra U North\n")
    with pytest.raises(InputError, match=r"holds 32 samples at 4210 sites.* 33 and 4210"):
        popgen.read(eigenstrat)


def test_files_saved_on_windows(eigenstrat):
    for file in eigenstrat.parent.iterdir():
        edit(file, lambda data: b"\xef\xbb\xbf" + data.replace(b"\n", b"\r\n") + b"\r\n")
    np.testing.assert_array_equal(dosages(eigenstrat), EXPECTED)
    assert popgen.read(eigenstrat).samples[0] == "i0"


def test_a_data_set_is_found_by_its_stem_or_any_of_its_files(eigenstrat, plink):
    for name in ("sim", "sim.snp", "sim.ind"):
        assert popgen.read(eigenstrat.with_name(name)).name == "sim.geno"
    assert popgen.read(plink.with_suffix("")).name == "admixture.bed"
    with pytest.raises(InputError, match=r'Did you mean "sim\.geno"'):
        popgen.read(eigenstrat.with_name("sin.geno"))


def test_bed_agrees_with_bed_reader(example):
    bed_reader = pytest.importorskip("bed_reader")
    np.testing.assert_array_equal(example.dosages(), bed_reader.open_bed(example.files[0]).read())


def test_vcf_agrees_with_htslib(reference_vcf, tiny_chunks):
    cyvcf2 = pytest.importorskip("cyvcf2")
    types = np.array([site.gt_types.copy() for site in cyvcf2.VCF(str(reference_vcf), gts012=True)])
    np.testing.assert_array_equal(dosages(reference_vcf), np.where(types == 3, np.nan, types).T)


def test_gzipped_and_bgzipped_vcf(reference_vcf, tmp_path):
    lines = reference_vcf.read_bytes().splitlines(keepends=True)
    blocks = [bgzf_block(b"".join(lines[i : i + 200])) for i in range(0, len(lines), 200)]
    path = tmp_path / "sim.vcf.gz"
    for whole in (gzip.compress(b"".join(lines), 1), b"".join(blocks) + bgzf_block(b"")):
        path.write_bytes(whole)
        np.testing.assert_array_equal(dosages(path), 2 - EXPECTED)
        # The second cut falls between two lines and two blocks: only the end marker is missing.
        for cut in (len(whole) // 2, len(b"".join(blocks[:3]))):
            path.write_bytes(whole[:cut])
            with pytest.raises(InputError, match="truncated"):
                dosages(path)


@given(
    st.lists(st.lists(st.sampled_from("01."), min_size=1, max_size=4), min_size=1, max_size=6),
    st.sampled_from("/|"),
    st.sampled_from(["", ":12:0,3", ":."]),
)
def test_any_ploidy_phase_or_half_call(tmp_path_factory, calls, separator, extra):
    text = " ".join(separator.join(call) + extra for call in calls)
    line = vcf_line(1, 5, text, layout="GT:DP:AD" if extra else "GT")
    path = write_vcf(tmp_path_factory.getbasetemp() / "any.vcf", "abcdef"[: len(calls)], [line])
    known = [[int(allele) for allele in call if allele != "."] for call in calls]
    expected = [2 * np.mean(alleles) if alleles else np.nan for alleles in known]
    np.testing.assert_allclose(dosages(path)[:, 0], expected, rtol=1e-6)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (vcf_line(1, 9, "0/0"), "truncated: line 5 has 1 genotypes for 2 samples"),
        (vcf_line(1, 9, "0/0 0/0 0/1"), "line 5 has 3 genotypes for 2 samples"),
        (vcf_line(1, 9, "0/0 0/1")[:-3], "truncated: line 5 stops within its last genotype"),
        ("1\t9\t.\tA", "truncated: line 5 stops before its genotypes"),
        (vcf_line(1, 9, "0/0 0/2"), 'the genotype "0/2" for sample "b"'),
        (vcf_line(1, 9, "01 0/1"), 'the genotype "01" for sample "a"'),
        (vcf_line(1, 9, "0/ 0/1"), 'the genotype "0/" for sample "a"'),
        (vcf_line(1, "1e3", "0/0 0/1"), '"1e3" for its position'),
    ],
)
def test_a_bad_vcf_line_is_named(tmp_path, line, message):
    path = write_vcf(tmp_path / "bad.vcf", "ab", [vcf_line(1, 5, "0/0 0/1"), line])
    with pytest.raises(InputError, match=re.escape(message)):
        dosages(path)


@pytest.mark.parametrize(
    ("suffix", "change", "message"),
    [
        (".geno", lambda data: data[: 33 * 100], "truncated: it has 100 of 4,210 sites"),
        (".geno", lambda data: data[:-5], "Site 4210 .* 28 characters"),
        (".geno", lambda data: data + data[:33], "more lines than the 4,210 sites"),
        (".geno", lambda data: b"7" + data[1:], 'Site 1 .* the call "7"'),
        (".snp", lambda data: data.replace(b"169066", b"x", 1), 'Site 2 .* "x" for its position'),
        (".snp", lambda data: data[: data.rindex(b" ", 0, -8)], "Site 4210 .* not a usable number"),
        (".snp", lambda data: b"", "lists no sites"),
        (".ind", lambda data: data.replace(b"i1 ", b"i0 "), 'more than one sample named "i0"'),
        (".ind", lambda data: data[:-10], "Line 32 .* has 2 fields"),
    ],
)
def test_damaged_eigenstrat(eigenstrat, suffix, change, message):
    edit(eigenstrat.with_suffix(suffix), change)
    with pytest.raises(InputError, match=message):
        dosages(eigenstrat)


@pytest.mark.parametrize(
    ("suffix", "change", "message"),
    [
        (".bed", lambda data: data[:-1], "truncated: .* 375,003 bytes, not 375,002"),
        (".bed", lambda data: b"chr1\t10\t20\n", "genomic intervals"),
        (".bim", lambda data: data[: len(data) // 2], "too long for its lists"),
    ],
)
def test_damaged_plink(plink, suffix, change, message):
    edit(plink.with_suffix(suffix), change)
    with pytest.raises(InputError, match=message):
        popgen.read(plink)


def test_wrong_or_missing_files(plink, tmp_path):
    plink.with_suffix(".fam").unlink()
    with pytest.raises(InputError, match=r'needs "admixture\.fam" beside it'):
        popgen.read(plink)
    for name, message in [("a.bcf", "bcftools"), ("a.vcf", "no #CHROM"), ("a.csv", "known kind")]:
        (tmp_path / name).write_text("x,y\n")
        with pytest.raises(InputError, match=message):
            popgen.read(tmp_path / name)


def test_a_file_with_no_usable_site_says_why(tmp_path):
    path = write_vcf(tmp_path / "a.vcf", "ab", [vcf_line(1, 5, "0/0 0/1", filters="LowQual")])
    with pytest.raises(InputError, match=r"no usable sites\. Skipped: 1 filtered"):
        dosages(path)


def test_dosages_too_large_for_memory_are_refused(reference, monkeypatch):
    monkeypatch.setattr("jackreport.genetics.popgen._genotypes._MOST_DOSAGE_BYTES", 1000)
    with pytest.raises(InputError, match="dosage_chunks"):
        reference.dosages()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"dosages": [[0, 0.5], [1, 2]]}, r"dosages\[0, 1\] is 0.5"),
        ({"dosages": [0, 1]}, "samples by sites"),
        ({"positions": [1, 2, 3]}, "positions has 3 entries, but dosages has 2 sites"),
        ({"populations": ["A"]}, "populations has 1 entries"),
    ],
)
def test_bad_arrays(change, message):
    good = {"dosages": np.eye(2), "chromosomes": 1, "positions": [1, 2], "populations": ["A", "B"]}
    with pytest.raises(InputError, match=message):
        popgen.from_dosages(**good | change)
