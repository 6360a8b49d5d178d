"""Every genetics result answers for itself, and makes a report."""

import functools
import json
import re

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import jackreport as jr
from jackreport._results._bibliography import citation
from jackreport.genetics import heritability, linkage, phylogeny, popgen
from jackreport.genetics.linkage._example import nuclear_families
from jackreport.reporting import linkage as linkage_sections
from jackreport.reporting import popgen as popgen_sections

pytestmark = pytest.mark.filterwarnings("ignore::jackreport.JackreportWarning")
PEDIGREE = nuclear_families([4] * 20)
DROP = PEDIGREE.gene_drop(1, locus=20, markers=[0, 20, 80])
TRAIT = DROP.trait(A=0.5, Q=1.5, E=0.5).rename("mass")
X, Y = heritability.example()


@functools.cache
def genotypes():
    return popgen.read("example:admixture", chromosomes=[1, 2, 3])


def tree():
    return phylogeny.bootstrap(phylogeny.read("example:simulated_dna"), n_resamples=100, seed=1)


CASES = {
    "reml": (lambda: heritability.reml(X[:40], Y[:40]), "heritability of height"),
    "components": (lambda: linkage.fit(PEDIGREE, TRAIT), "variance of mass divides"),
    "locus": (lambda: linkage.fit(PEDIGREE, TRAIT, ibd=DROP.ibd.at(20)), "linkage at 20 cM"),
    "scan": (lambda: linkage.scan(PEDIGREE, TRAIT, ibd=DROP.ibd), "linkage at 20 cM"),
    "fst": (lambda: popgen.fst(genotypes(), "North", "South"), "Fst(North, South) is 0."),
    "f3": (lambda: popgen.statistics(genotypes(), "f3"), "Mixed is admixed"),
    "date": (lambda: popgen.rolloff(genotypes(), "Mixed", "North", "South"), "generations ago"),
    "tree": (tree, "of 9 internal branches"),
}


@pytest.mark.parametrize("case", CASES)
def test_it_offers_the_protocol(case):
    make, words = CASES[case]
    result = make()
    stored = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert words in result.sentence() == stored["sentence"]
    assert [row["estimate"] for row in stored["summary"]] == list(result.summary()["estimate"])
    assert stored["verdict"] == result.verdict in set(result.summary()["verdict"])
    keys = re.findall(r"^@\w+\{(\w+),", result.bibtex(), re.MULTILINE)
    assert keys and all(citation(key) in result.methods() for key in keys)
    assert result.plot().has_data()


@pytest.mark.parametrize("case", ["components", "date"])
def test_its_report_gives_its_answer(case, tmp_path):
    result = CASES[case][0]()
    page = jr.report(result, tmp_path / "report.md", engine="builtin")
    assert CASES[case][1] in page.read_text(encoding="utf-8").replace("**", "")
    assert result.sentence() in jr.read_result(page.with_suffix(".json"))["sentence"]


def test_components_have_normal_intervals_until_families_are_deleted():
    fit = CASES["locus"][0]()
    row = fit.summary().set_index("term").loc["E"]
    assert row["high"] == approx(fit.components["E"] + stats.norm.ppf(0.975) * fit.se["E"])
    row = linkage_sections.analyze(fit, jackknives=["family"]).summary().set_index("term").loc["Q"]
    reach = stats.t.ppf(0.975, 19) * fit.jackknife("family").se["Q"]
    assert (row["low"], row["high"]) == approx(
        np.maximum(row["estimate"] + np.array([-reach, reach]), 0)
    )


def test_a_lod_that_hangs_on_one_family_calls_for_caution():
    one_family = np.where(PEDIGREE.family == PEDIGREE.family.iloc[0], 6, 0)
    trait = DROP.trait(Q=0, E=1) + one_family * DROP.trait(Q=1, E=0, mean=0)
    fit = linkage.fit(PEDIGREE, trait, ibd=DROP.ibd.at(20), model="QE")
    result = linkage_sections.analyze(fit, jackknives=["family"])
    assert "lod_hangs_on_one" in [finding.code for finding in result.findings]
    assert result.summary().set_index("term").loc["lod", "verdict"] == "caution"


def test_each_statistic_has_its_own_verdict_though_a_doubt_is_said_once():
    weak = [f"f4_ratio(Mixed; {two}; South, Outgroup)" for two in ("North, Coast", "Coast, North")]
    results = popgen.statistics(genotypes(), "fst(North, South)", *weak)
    assert [finding.code for finding in results.findings].count("weak_denominator") == 1
    assert list(results.summary()["verdict"][1:]) == ["untrusted"] * 2
    assert results.summary()["verdict"][0] != "untrusted"
    assert results.sentence().startswith("Do not rely on the result for f4-ratio(Mixed; North")


def test_a_failed_date_leaves_the_statistics_standing():
    date = popgen.rolloff(genotypes(), "Outgroup", "North", "South")
    summary = popgen_sections.record(date, n_resamples=99).summary().set_index("term")
    assert list(summary.index[summary["verdict"] == "untrusted"]) == ["generations"]
