"""The statistics against recorded answers (see reference.py), other programs and brute force."""

import json
import pickle
import subprocess

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import jackreport as jr
from jackreport.genetics import popgen
from tests.popgen.files import DATA, reference_calls, reference_populations, reference_sites

EXPECTED = json.loads((DATA / "expected.json").read_text())["results"]
QUARTET = ("North", "Mixed", "South", "Outgroup")
CALLS = {
    "heterozygosity(North)": (popgen.heterozygosity, ["North"], {}),
    "f2(North, South)": (popgen.f2, ["North", "South"], {}),
    "fst(North, South)": (popgen.fst, ["North", "South"], {}),
    "f3(Mixed; North, South)": (popgen.f3, ["Mixed", "North", "South"], {}),
    "f3(Mixed; North, South), normalized": (
        popgen.f3,
        ["Mixed", "North", "South"],
        {"normalized": True},
    ),
    "f4(North, Mixed; South, Outgroup)": (popgen.f4, QUARTET, {}),
    "d(North, Mixed; South, Outgroup)": (popgen.d, QUARTET, {}),
}


def check_reference(genotypes):
    for name, expected in EXPECTED.items():
        function, populations, options = CALLS[name]
        result = function(genotypes, *populations, block_cm=5, **options)
        found = [result.estimate, result.corrected, result.se]
        wanted = [expected["estimate"], expected["corrected"], expected["se"]]
        np.testing.assert_allclose(found, wanted, rtol=1e-9, err_msg=name)
        assert (result.n_sites, result.n_blocks) == (expected["n_snps"], expected["n_blocks"])


def frequencies(*populations):
    """Allele frequencies by population, at the sites where each has a call."""
    labels = np.array(list(reference_populations().values()))
    calls = np.ma.masked_equal(reference_calls(), 9)
    table = np.ma.column_stack([calls[:, labels == name].mean(axis=1) / 2 for name in populations])
    return table.filled(np.nan), ~table.mask.any(axis=1)


def test_eigenstrat_matches_the_reference(reference):
    check_reference(reference)


def test_chunk_boundaries_change_nothing(reference, tiny_chunks):
    check_reference(reference)


def test_vcf_matches_the_reference(reference_vcf):
    populations, genetic_map = DATA / "sim.ind", DATA / "sim.snp"
    check_reference(popgen.read(reference_vcf, populations=populations, genetic_map=genetic_map))


@pytest.mark.needs_plink
def test_files_converted_by_plink_match_the_reference(tmp_path):
    def plink(*arguments):
        command = ["plink1.9", "--memory", "256", *arguments]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)

    spelled = {0: "G G", 1: "A G", 2: "A A", 9: "0 0"}
    lines = (
        f"{chromosome} {name} {100 * float(morgans):.4f} {bp} {' '.join(map(spelled.get, calls))}\n"
        for (name, chromosome, morgans, bp, *_), calls in zip(
            reference_sites(), reference_calls().tolist(), strict=True
        )
    )
    (tmp_path / "sim.tped").write_text("".join(lines))
    people = (f"{group} {name} 0 0 0 -9\n" for name, group in reference_populations().items())
    (tmp_path / "sim.tfam").write_text("".join(people))
    plink("--tfile", "sim", "--make-bed", "--out", "sim")
    check_reference(popgen.read(tmp_path / "sim.bed"))

    plink("--bfile", "sim", "--recode", "vcf-iid", "bgz", "--out", "sim")
    options = {"populations": reference_populations(), "genetic_map": tmp_path / "sim.bim"}
    check_reference(popgen.read(tmp_path / "sim.vcf.gz", **options))

    plink("--vcf", "sim.vcf.gz", "--make-bed", "--out", "again")
    check_reference(popgen.read(tmp_path / "again.bed", **options))


def test_z_is_what_admixtools_prints(reference):
    # From the qpDstat and qp3Pop lines in data/expected.json.
    assert round(popgen.d(reference, *QUARTET).z, 3) == -6.334
    assert round(popgen.f3(reference, "Mixed", "North", "South", normalized=True).z, 3) == -13.051


def test_all_pairs_agree_with_smartpca(reference):
    # From EIGENSOFT 8.0.0, which leaves monomorphic sites out of the block weights.
    printed = [0.024452, 0.189298, 0.388189, 0.101946, 0.362319, 0.386716]
    errors = [0.004134, 0.006636, 0.010717, 0.006413, 0.009580, 0.008706]
    table = popgen.statistics(reference, "fst").table()
    np.testing.assert_allclose(table.corrected, printed, atol=1e-5)
    np.testing.assert_allclose(table.se, errors, rtol=0.01)


def test_f4_ratio_against_deleting_each_chromosome(example):
    dosages = example.dosages()
    p = {
        name: dosages.loc[list(ids)].astype(float).mean() / 2
        for name, ids in example.populations.items()
    }
    drift = p["Coast"] - p["Outgroup"]
    terms = np.column_stack([drift * (p[name] - p["South"]) for name in ("Mixed", "North")])
    chromosomes = [site.split(":")[0] for site in dosages.columns]
    expected = jr.jackknife(terms, lambda t: t[:, 0].sum() / t[:, 1].sum(), cluster=chromosomes)
    names = ("Mixed", "North", "South", "Coast", "Outgroup")
    result = popgen.f4_ratio(example, *names, by_chromosome=True)
    assert (result.estimate, result.se) == pytest.approx((expected.estimate, expected.se), rel=1e-9)
    assert abs(result.estimate - 0.3) < 3 * result.se


def test_f4_ratio_with_an_uninformative_relative(example):
    result = popgen.f4_ratio(example, "Mixed", "North", "Coast", "South", "Outgroup")
    assert result.findings[0].code == "weak_denominator"


def test_adjacent_correction_and_bootstrap_are_those_of_the_core(example):
    plain = popgen.f3(example, "Mixed", "North", "South", block_cm=1)
    adjusted = popgen.f3(example, "Mixed", "North", "South", block_cm=1, adjacent=True)
    blocks = plain.blocks
    expected = jr.weightjackr(plain.estimate, blocks.without, blocks.n_sites)
    assert plain.rho > 0 and adjusted.se > plain.se
    assert (adjusted.se, adjusted.rho) == pytest.approx((expected.se, expected.rho))
    boot = plain.bootstrap(n_resamples=2000, seed=1)
    drawn = blocks.iloc[boot.indices(7)]
    assert boot.replicates[7] == pytest.approx(drawn.numerator.sum() / drawn.denominator.sum())
    assert boot.se == pytest.approx(plain.se, rel=0.1)


def test_scan_equals_separate_runs(reference):
    scan = popgen.fst(reference, "North", "South").scan([10, 0.5]).table()
    for row in scan.itertuples():
        alone = popgen.fst(reference, "North", "South", block_cm=row.block_size, adjacent=True)
        assert (row.n_blocks, row.adjusted_se) == (alone.n_blocks, pytest.approx(alone.se))
    assert scan.block_size.tolist() == [0.5, 10]


def test_comparison_against_closed_forms(reference):
    result = popgen.f4(reference, *QUARTET)
    table = result.compare(n_resamples=999, seed=1).set_index(["resampling", "unit", "method"])
    p, usable = frequencies(*QUARTET)
    terms = ((p[:, 0] - p[:, 1]) * (p[:, 2] - p[:, 3]))[usable]
    sem = terms.std(ddof=1) / np.sqrt(len(terms))
    assert table.se["delete-1 jackknife", "sites", "se"] == pytest.approx(sem)
    assert table.se["bootstrap", "sites", "normal"] == pytest.approx(sem, rel=0.1)
    block = np.arange(len(terms)) * 46 // len(terms)
    without = np.array([terms[block != j].mean() for j in range(46)])
    assert table.se["delete-m jackknife", "equal blocks", "se"] == pytest.approx(
        without.std() * 45**0.5
    )
    assert table.low["block jackknife", "blocks", "se"] == pytest.approx(result.interval().low)
    assert len(table.query("resampling != 'adjusted block jackknife'")) == 12


def test_comparison_leaves_out_single_sites_when_there_are_too_many(reference, monkeypatch):
    monkeypatch.setattr("jackreport.genetics.popgen._other_errors.MOST_SINGLE_SITES", 1000)
    table = popgen.fst(reference, "North", "South").compare(n_resamples=99, seed=1)
    assert set(table.unit) == {"blocks", "equal blocks"}


def test_every_tuple_once_from_one_pass(example):
    kinds = {"heterozygosity": 5, "fst": 10, "f3": 30, "f4": 15, "f4_ratio": 60}
    together = popgen.statistics(example, *kinds, "f3(Mixed; *, *)")
    assert {kind: sum(one.kind == kind for one in together) for kind in kinds} == kinds
    alone = popgen.f3(example, "Mixed", "North", "South")
    assert together["F3(Mixed;North,South)"].se == alone.se
    assert len(popgen.statistics(example, "d(*, *; *, Outgroup)")) == 12
    assert pickle.loads(pickle.dumps(together)).table().equals(together.table())


@given(st.integers(0, 2**32), st.permutations("ABCD"))
def test_identities_hold_whichever_allele_is_counted(seed, names):
    rng = np.random.default_rng(seed)
    dosages = rng.integers(0, 3, (8, 30))
    flipped = np.where(rng.random(30) < 0.5, dosages, 2 - dosages)
    a, b, c, d = names
    requests = [
        ("f4", a, b, c, d),
        ("f3", a, b, c),
        *(("f2", *p) for p in (a + d, b + c, a + c, b + d, a + b)),
    ]
    tables = []
    for matrix in (dosages, flipped):
        genotypes = popgen.from_dosages(
            matrix, chromosomes=1, positions=range(30), populations=list("AABBCCDD")
        )
        tables.append(popgen.statistics(genotypes, *requests, block_sites=7).table())
    f4, f3, ad, bc, ac, bd, ab = tables[0].estimate
    assert (f4, f3) == pytest.approx(((ad + bc - ac - bd) / 2, (ab + ac - bc) / 2))
    np.testing.assert_allclose(tables[0].se, tables[1].se, atol=1e-12)


@pytest.mark.parametrize(
    ("request_", "message"),
    [
        ("fst(Nrth, South)", 'Unknown population "Nrth". Did you mean "North"'),
        ("fts", 'Unknown statistic "fts". Did you mean "fst"'),
        ("f3(North, South)", r'takes 3 populations.*"f3\(A; B, C\)"'),
        ("f4(North, South; North, Mixed)", 'names "North" twice'),
        ("f4_ratio", "needs 5 populations"),
    ],
)
def test_bad_requests(reference, request_, message):
    with pytest.raises(jr.InputError, match=message):
        popgen.statistics(reference, request_)


def test_a_path_in_place_of_genotypes():
    with pytest.raises(jr.InputError, match=r"popgen\.read"):
        popgen.fst("sim.geno", "North", "South")
