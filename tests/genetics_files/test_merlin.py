"""Merlin's and PLINK's pedigrees, and Merlin's sharing."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import jackreport as jr
from jackreport.genetics import linkage


def lod(**options):
    data = linkage.load("s.ped", ibd="s.ibd", **options)
    return linkage.fit(data.pedigree, data.trait, ibd=data.sharing, covariates=data.covariates).lod


def pairs():
    return pd.read_csv("s.ibd", sep=r"\s+")


def rewrite_data(change):
    rows = [line.split() for line in Path("s.ped").read_text().splitlines()]
    Path("s.ped").write_text("".join(" ".join([*r[:5], *change(*r[5:])]) + "\n" for r in rows))


def test_a_dat_file_of_another_name(case):
    case("merlin_dat_other_name")
    assert lod() == approx(4.13, abs=5e-3)
    assert "chr1.dat" in linkage.read("s.ped").findings[0].message
    shutil.copy("chr1.dat", "chr2.dat")
    with pytest.raises(jr.InputError, match="which are traits"):
        lod()
    assert lod(dat="chr2.dat") == approx(4.13, abs=5e-3)


def test_a_marker_is_never_taken_for_the_trait(case):
    case("merlin_dat_other_name")
    Path("chr1.dat").unlink()
    Path("s.map").write_text("1 D1S1 10.0\n")
    rewrite_data(lambda a, b, y: [f"{a}/{b}", "2"])
    with pytest.raises(jr.InputError, match="which are traits"):
        lod()


@pytest.mark.parametrize("alleles", ["1 2", "A G"])
def test_plinks_ped_is_known_by_its_map_or_its_letters(case, alleles):
    case("merlin_same_position")
    Path("s.dat").unlink()
    statuses = iter(np.resize([*"0122"], 240))
    rewrite_data(lambda y: [next(statuses), alleles])
    if alleles == "1 2":
        Path("s.map").write_text("1 rs1 0 100\n")
    trait = linkage.load("s.ped").trait
    assert trait.value_counts().to_dict() == {2: 120, 1: 60}
    assert trait.name == "phenotype (column 6 of s.ped)"


def test_a_covariate_is_not_a_trait(case):
    case("merlin_dat_other_name")
    ages = iter(np.random.default_rng(1).integers(20, 60, 240).astype(str))
    rewrite_data(lambda a, b, y: [next(ages), a, b, y])
    Path("s.dat").write_text("C age\nV virtual\nM D1S1\nT height\n")
    assert lod() == approx(4.13, abs=5e-3)
    table = pd.read_csv("s.ped", sep=" ", header=None)[[0, 1, 5]][::-1]
    table.to_csv("age.txt", sep=" ", header=False, index=False)
    assert lod(covariate_file="age.txt") == approx(lod(covariates=["age"])) != lod()


def test_merlins_chromosomes_stay_apart(case):
    case("merlin_two_chromosomes")
    data = linkage.load("s.ped", ibd="s.ibd")
    scan = linkage.scan(data.pedigree, data.trait, ibd=data.sharing)
    apart = [
        linkage.scan(data.pedigree, data.trait, ibd=linkage.read_ibd(half, data.pedigree)).table()
        for half in (pairs()[:180], pairs()[180:])
    ]
    assert scan.table()["lod"].tolist() == approx(pd.concat(apart)["lod"].tolist())
    assert scan.table()["position"].tolist()[2:4] == ["group1:20cM", "group2:2.5cM"]
    first, second = scan.plot().lines[:2]
    assert second.get_ydata() == approx(apart[1]["lod"])
    assert first.get_xdata().max() < second.get_xdata().min()
    again = linkage.read_ibd(data.sharing.table(), data.pedigree)
    assert again.positions == data.sharing.positions


@pytest.mark.parametrize("shift", [-2.5, 100])
@pytest.mark.parametrize("n_families", [1, 60])
def test_chromosomes_with_the_same_or_with_later_positions(case, shift, n_families):
    case("merlin_two_chromosomes")
    table = pairs()
    table.loc[180:, "MARKER"] += shift
    if n_families == 1:
        table = pd.concat([table[180:183], table[:3]])
    positions = linkage.read_ibd(table, linkage.read("s.ped")).positions
    assert [position[:6] for position in positions] == ["group1"] * 3 + ["group2"] * 3


def test_a_family_may_be_absent_from_a_chromosome(case):
    case("merlin_two_chromosomes")
    assert len(linkage.read_ibd(pairs()[3:], linkage.read("s.ped")).positions) == 6


def test_one_chromosome_in_any_order_stays_one(case):
    case("merlin_two_chromosomes")
    one, pedigree = pairs()[:180], linkage.read("s.ped")
    orders = [one, one[::-1], one.sort_values("MARKER"), one.sample(frac=1, random_state=1)]
    for table in orders:
        assert linkage.read_ibd(table, pedigree).positions == [0, 10, 20]


def test_a_column_of_chromosomes(case):
    case("merlin_two_chromosomes")
    table = pairs().assign(CHR=np.repeat(["chr7", "X"], 180)).sort_values("MARKER")
    positions = linkage.read_ibd(table, linkage.read("s.ped")).positions
    assert positions[2:4] == ["chr7:20cM", "chrX:2.5cM"]


def test_markers_that_round_to_one_position_are_merged(case):
    case("merlin_same_position")
    sharing = linkage.read_ibd("s.ibd", linkage.read("s.ped"))
    assert sharing.positions == [30, 31.204]
    assert sharing.matrix(31.204).loc["1:4", "1:3"] == approx(0.500005)
