"""Cutting blocks, genetic maps and the order of sites."""

from unittest import mock

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import jackreport as jr
from jackreport.genetics import popgen
from tests.popgen.files import reference_populations


def sites_at(positions, chromosomes=1, **options):
    dosages = np.resize([0, 1, 2, 1, 1], (2, len(positions)))
    return popgen.from_dosages(
        dosages, chromosomes=chromosomes, positions=positions, populations=["A", "A"], **options
    )


def codes(result):
    return {finding.code: finding for finding in result.findings}


@given(
    st.lists(st.lists(st.integers(1, 200), min_size=1, max_size=40), min_size=2, max_size=4),
    st.sampled_from(["block_bp", "block_cm", "block_sites"]),
    st.integers(1, 60),
)
def test_blocks_equal_those_of_a_plain_loop(chromosomes, option, length):
    sites = [(str(c), p) for c, positions in enumerate(chromosomes, 1) for p in sorted(positions)]
    expected = []
    for chromosome, position in sites:
        if expected and expected[-1][0] == chromosome:
            _, start, _, count = expected[-1]
            if (count if option == "block_sites" else position - start) < length:
                expected[-1] = [chromosome, start, position, count + 1]
                continue
        expected.append([chromosome, position, position, 1])
    names, positions = zip(*sites, strict=True)
    # At 0.1 cM for each base pair, rounding puts exact multiples on either side of the boundary.
    genotypes = sites_at(positions, names, genetic_map=1e5)
    with mock.patch("jackreport.genetics.popgen._chunks._CALLS_PER_CHUNK", 1):
        given_length = length / 10 if option == "block_cm" else length
        blocks = popgen.heterozygosity(genotypes, "A", **{option: given_length}).blocks
    assert blocks[["chromosome", "start", "end", "n_sites"]].to_numpy().tolist() == expected


def test_a_single_block_gives_its_width_and_the_span():
    with pytest.raises(jr.InputError, match=r"Blocks of 1 kb .* only 1 block.* span 30 bp"):
        popgen.heterozygosity(sites_at([10, 20, 30, 40]), "A", block_bp=1000)


def test_an_empty_block_is_left_out_and_sizes_are_weights():
    dosages = np.array([[1, 0, -1, -1, 1, 1, 0, 1]])
    genotypes = popgen.from_dosages(
        dosages, chromosomes=list("aabbcccd"), positions=range(8), populations=["A"]
    )
    result = popgen.heterozygosity(genotypes, "A", by_chromosome=True)
    expected = jr.weightjack(4 / 6, [3 / 4, 2 / 3, 3 / 5], [2, 3, 1])
    assert (result.estimate, result.se) == pytest.approx((4 / 6, expected.se))
    assert {"empty_blocks", "few_blocks"} <= codes(result).keys()


def test_no_map_is_said_and_means_five_megabases(reference_vcf):
    genotypes = popgen.read(reference_vcf, populations=reference_populations())
    result = popgen.fst(genotypes, "North", "South")
    assert "5 Mb" in codes(result)["no_genetic_map"].message
    assert result.se == popgen.fst(genotypes, "North", "South", block_bp=5e6).se
    with pytest.warns(jr.JackreportWarning, match="2 Mb long in place of 2 cM"):
        popgen.fst(genotypes, "North", "South", block_cm=2)


@given(st.permutations(range(40)), st.sampled_from(["block_bp", "block_cm", "block_sites"]))
def test_the_order_of_sites_changes_nothing(order, option):
    dosages = np.random.default_rng(1).integers(0, 3, (6, 40))
    sites = np.arange(40)

    def blocks(order):
        genotypes = popgen.from_dosages(
            dosages[:, order],
            chromosomes=sites[order] // 20,
            positions=sites[order],
            populations=["A"] * 6,
            genetic_map=1e6,
        )
        with mock.patch("jackreport.genetics.popgen._chunks._CALLS_PER_CHUNK", 1):
            result = popgen.heterozygosity(genotypes, "A", **{option: 5})
        return result.blocks.sort_values("start", ignore_index=True)

    pd.testing.assert_frame_equal(blocks(order), blocks(sites))


@pytest.mark.parametrize(
    "centimorgans",
    [
        [1, 2, 3, 90, 5, 6, 7, 8, 9, 10, 11, 12],
        [1, 2, 3, 4, 5, 6, 0.5, 8, 9, 10, 11, 12],
        [1, 0, 0, 0, 0, 6, 0, 0, 0, 0, 0, 12],
    ],
)
def test_a_map_that_steps_back_is_mended_from_the_neighbours(centimorgans):
    table = pd.DataFrame({"chr": 1, "pos": range(1, 13), "cM": centimorgans})
    result = popgen.heterozygosity(sites_at(range(1, 13), genetic_map=table), "A", block_cm=3)
    assert result.blocks.start.tolist() == [1, 4, 7, 10]
    n_wrong = (table["pos"] != table["cM"]).sum()
    assert f"{n_wrong} of 12 sites" in codes(result)["genetic_map_mended"].message


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"block_cm": 5, "by_chromosome": True}, "only one"),
        ({"block_cm": 0}, "above 0"),
        ({"block_bp": "5Mb"}, "above 0"),
        ({"block_sites": 2.5}, "whole number"),
    ],
)
def test_bad_block_options(reference, options, message):
    with pytest.raises(jr.InputError, match=message):
        popgen.fst(reference, "North", "South", **options)


def test_a_map_table_is_interpolated_and_extended(tmp_path):
    path = tmp_path / "map.txt"
    path.write_text(
        "Chromosome\tPosition(bp)\tRate(cM/Mb)\tMap(cM)\n"
        "chr1\t100\t0\t0\nchr1\t200\t0\t10\nchr1\t300\t0\t10\n"
    )
    genotypes = sites_at([100, 149, 150, 200, 300, 399, 400, 7], [1] * 7 + [2], genetic_map=path)
    result = popgen.heterozygosity(genotypes, "A", block_cm=5)
    assert result.blocks.start.tolist() == [100, 150, 200, 400]
    assert "1 on chromosomes that the genetic map lacks" in codes(result)["sites_skipped"].message


def test_bad_maps():
    table = pd.DataFrame({"chr": 1, "pos": [1, 5, 9], "cM": [0, 9, 2]})
    with pytest.raises(jr.InputError, match='no "cM" column'):
        sites_at([1], genetic_map=table[["chr", "pos"]])
    with pytest.raises(jr.InputError, match="genetic_map must be a number above 0"):
        sites_at([1], genetic_map=-1)


def test_a_bim_in_morgans_is_noticed(plink, example):
    bim = pd.read_csv(plink.with_suffix(".bim"), sep="\t", header=None)
    bim[2] /= 100
    bim.to_csv(plink.with_suffix(".bim"), sep="\t", header=False, index=False)
    assert "unusual_genetic_map" in codes(popgen.fst(popgen.read(plink), "North", "South"))
    settled = popgen.fst(popgen.read(plink, map_unit="Morgans"), "North", "South")
    assert settled.se == popgen.fst(example, "North", "South").se


def test_choosing_chromosomes(reference):
    path = reference.files[0]
    result = popgen.fst(popgen.read(path, chromosomes=["chr2", 3]), "North", "South")
    assert set(result.blocks.chromosome) == {"2", "3"}
    with pytest.raises(jr.InputError, match='no chromosome "9"'):
        popgen.fst(popgen.read(path, chromosomes=[1, 9]), "North", "South")
    with_x = popgen.heterozygosity(sites_at([1, 1], ["1", "chrX"]), "A")
    assert "not_autosomes" in codes(with_x)
