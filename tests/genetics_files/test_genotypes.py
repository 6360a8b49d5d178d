"""Genotype files as other programs leave them."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import jackreport as jr
from jackreport.genetics import heritability, popgen
from tests.popgen.files import DATA, vcf_line, write_vcf

BIRDS = {"east": range(4), "west": range(4, 8)}


def codes(result):
    return {finding.code: finding for finding in result.findings}


def hudson(east, west):
    """Fst from the text of calls.vcf, without the package."""
    lines = Path("calls.vcf").read_text().splitlines()
    rows = [line.split("\t")[9:] for line in lines if not line.startswith("#")]
    top = bottom = 0
    for row in rows:
        texts = ["".join(row[k] for k in members) for members in (east, west)]
        n, m = (text.count("0") + text.count("1") for text in texts)
        a, b = texts[0].count("1") / n, texts[1].count("1") / m
        top += (a - b) ** 2 - a * (1 - a) / (n - 1) - b * (1 - b) / (m - 1)
        bottom += a * (1 - b) + b * (1 - a)
    return top / bottom


def fst(**options):
    return popgen.fst(popgen.read("calls.vcf", populations="pops.txt"), "east", "west", **options)


def edit_sites(path, column, change):
    table = pd.read_csv(path, sep=r"\s+", header=None)
    table[column] = change(table[column])
    table.to_csv(path, sep="\t", header=False, index=False)


def test_a_packed_file_whose_lists_have_changed_is_refused(case):
    case("packed_ind_reordered")
    with pytest.raises(jr.InputError, match=r'"g\.ind" has changed since "g\.geno" was packed'):
        popgen.read("g.geno")
    shutil.copy("original_order.txt", "g.ind")
    assert popgen.fst(popgen.read("g.geno"), "A", "B").estimate == approx(0.215, abs=5e-4)
    edit_sites("g.snp", 0, lambda names: names + "x")
    with pytest.raises(jr.InputError, match=r'"g\.snp" has changed.*check_hash'):
        popgen.read("g.geno")
    renamed = popgen.read("g.geno", check_hash=False)
    assert popgen.fst(renamed, "A", "B").estimate == approx(0.215, abs=5e-4)


def test_a_snp_file_with_comments_and_a_map_past_100_is_in_centimorgans(tmp_path):
    for suffix in (".geno", ".snp", ".ind"):
        shutil.copy(DATA / f"sim{suffix}", tmp_path)
    edit_sites(tmp_path / "sim.snp", 2, lambda morgans: 100 * morgans + 100)
    for path in (tmp_path / "sim.snp", tmp_path / "sim.ind"):
        path.write_text("# edited by hand\n" + path.read_text())
    results = [popgen.fst(popgen.read(at / "sim"), "North", "South") for at in (tmp_path, DATA)]
    assert results[0].se == approx(results[1].se)


@pytest.mark.parametrize("positions", ["rising", "zero", "shuffled", "negative"])
def test_sites_are_used_when_none_is_placed(case, positions):
    case("all_chromosome_zero")
    changes = {"rising": lambda p: p, "zero": lambda p: 0, "negative": lambda p: -9}
    edit_sites("g.bim", 3, changes.get(positions, np.random.default_rng(1).permutation))
    genotypes = popgen.read("g.bed")
    result = popgen.heterozygosity(genotypes, "N", block_sites=5)
    north = genotypes.dosages().loc[list(genotypes.populations["N"])]
    p, n = north.mean().to_numpy() / 2, 2 * len(north)
    by_site = 2 * p * (1 - p) * n / (n - 1)
    assert result.blocks["numerator"].tolist() == approx(by_site.reshape(12, 5).sum(axis=1))
    assert "no_site_placed" in codes(result)
    assert popgen.heterozygosity(genotypes, "N").estimate == approx(by_site.mean())
    assert heritability.read("g.bed").n_columns == 60


def test_unplaced_sites_among_placed_ones_are_counted(case):
    case("all_chromosome_zero")
    edit_sites("g.bim", 0, lambda names: np.resize([0, 1, 1], 60))
    result = popgen.heterozygosity(popgen.read("g.bed"), "N")
    assert result.n_sites == 40 and "20 unplaced" in codes(result)["sites_skipped"].message


def test_pooled_calls(case):
    case("pool_ploidy")
    assert fst().estimate == approx(hudson([0], [1]))


@pytest.mark.parametrize("ploidy", [15, 16, 17, 256, 5000])
def test_a_pool_of_any_size_beside_a_diploid(tmp_path, monkeypatch, ploidy):
    monkeypatch.chdir(tmp_path)
    pools = ["/".join("1" * k + "0" * (ploidy - k)) for k in (0, ploidy // 3, ploidy - 1, ploidy)]
    lines = [vcf_line(k, 5, f"{pool} 0/1") for k, pool in enumerate(pools)]
    genotypes = popgen.read(write_vcf(Path("calls.vcf"), "ab", lines), populations={"a": 1, "b": 2})
    assert popgen.fst(genotypes, "1", "2").estimate == approx(hudson([0], [1]))
    assert genotypes.dosages().loc["a"].tolist() == approx(
        [2 * pool.count("1") / ploidy for pool in pools]
    )


def test_genotypes_that_come_second_or_not_at_all(tmp_path):
    lines = [vcf_line(1, 5, "9,0,9:0/1 0,9,9:1/1 .", layout="PL:GT"), "1\t6\t.\tA\tG\t.\t.\tDB\n"]
    path = write_vcf(tmp_path / "old.vcf", "abc", lines)
    np.testing.assert_array_equal(popgen.read(path).dosages(), [[1], [2], [np.nan]])
    assert "1 without genotypes" in heritability.read(path).findings[0].message


def test_names_that_end_in_a_space(case):
    case("vcf_name_trailing_space")
    assert fst().estimate == approx(hudson(*BIRDS.values()))


def test_unsorted_sites(case):
    case("unsorted_sites")
    result = fst(by_chromosome=True)
    assert result.estimate == approx(hudson(*BIRDS.values()))
    assert result.n_blocks == 12 and "sites_sorted" in codes(result)


@pytest.mark.parametrize("separator", ["\t", " ", ","])
def test_comments_in_a_table_of_populations(case, separator):
    case("popmap_conventions")
    text = "# population map\n" + Path("pops.txt").read_text().replace("\t", separator)
    Path("pops.txt").write_text(text)
    result = fst()
    assert result.estimate == approx(hudson(range(3), BIRDS["west"]))
    assert "samples_not_found" not in codes(result)


def test_a_header_may_start_like_a_comment(case):
    case("popmap_conventions")
    rows = [f"bird{k}\t{k % 2}\tx\t{name}\n" for name, members in BIRDS.items() for k in members]
    Path("pops.txt").write_text("".join(["#IID\tSEX\tSuperPop\tPopulation\n", *rows]))
    assert fst().estimate == approx(hudson(*BIRDS.values()))


def test_short_scaffolds_are_not_called_blocks_of_5_mb(case):
    case("short_scaffold_blocks")
    assert "over 12 scaffolds (median span 300 bp)" in repr(fst())
