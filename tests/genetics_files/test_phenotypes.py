"""Traits and covariates, by the conventions of PLINK, GCTA and GEMMA."""

import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import jackreport as jr
from jackreport.genetics import heritability, popgen


def fitted(data="g.bed", **options):
    inputs = heritability.load(data, **options)
    return heritability.reml(inputs.X, inputs.y, covariates=inputs.covariates, missing="drop")


def found(inputs):
    return {finding.code: finding.severity for finding in inputs.findings}


def fam():
    return pd.read_csv("g.fam", sep=r"\s+", header=None, names=[*"FIpmsyz"])


def write(name, table, **options):
    table.to_csv(name, **{"sep": " ", "header": False, "index": False, "na_rep": "NA", **options})
    return name


def plink(*options):
    command = ["plink1.9", "--bfile", "g", "--allow-no-sex", "--memory", "256", "--threads", "1"]
    subprocess.run([*command, *options], check=True, capture_output=True)


@pytest.mark.parametrize(
    "header", ["FID IID height\n", "#FID\tIID\theight\n", "ID1 ID2 height\n", "family id y\n", ""]
)
@pytest.mark.parametrize("name", ["traits.pheno", "traits.txt"])
def test_minus_nine_is_missing(case, header, name):
    case("pheno_minus9_header")
    body = Path("traits.pheno").read_text().partition("\n")[2]
    Path(name).write_text(header + (body.replace(" ", "\t") if "\t" in header else body))
    fit = fitted(phenotypes=name)
    assert (fit.h2, fit.n) == (approx(0.710, abs=5e-4), 138)
    assert fit.h2 == fitted(phenotypes="control_NA.txt").h2
    assert found(heritability.load("g.bed", phenotypes=name)) == {"code_read_as_missing": "note"}


def test_minus_nine_among_its_like_is_a_value_outside_plinks_files(case):
    case("last_phenotype_column")
    frost = fam().assign(y=np.resize([-9, -10, -7, -4], 160))
    table = write("y.csv", frost[["I", "y"]], sep=",", header=["id", "frost"])
    inputs = heritability.load("g.bed", phenotypes=table)
    assert inputs.y.count() == 160 and found(inputs) == {"missing_code": "warning"}
    inputs = heritability.load("g.bed", phenotypes=write("y.phen", frost[[*"FIy"]]))
    assert inputs.y.count() == 120 and found(inputs) == {"code_read_as_missing": "warning"}
    assert heritability.load("g.bed", phenotypes="y.phen", reading={"na": "NA"}).y.count() == 160


def test_zero_is_missing_in_a_trait_coded_one_and_two(case):
    case("case_control_zero")
    fit = fitted()
    assert (fit.h2, fit.n) == (approx(0.518, abs=5e-4), 138)
    assert fit.h2 == fitted(phenotypes="control_minus9.fam").h2
    assert "observed_scale" in found(heritability.load("g.bed"))

    zero_one = fam().assign(y=lambda table: table["y"].map({0: -9, 1: 0, 2: 1}))
    assert fitted(phenotypes=write("y.phen", zero_one[[*"FIy"]])).h2 == approx(fit.h2)
    score = write("y.csv", fam()[["I", "y"]], sep=",", header=["id", "score"])
    inputs = heritability.load("g.bed", phenotypes=score)
    assert inputs.y.count() == 160 and found(inputs) == {"missing_code": "warning"}


@pytest.mark.needs_plink
@pytest.mark.parametrize("values", [[0, 1, 2, -9], [0, 1, 2, 3, -9], [0, 1.5, 2, -9, -8.5]])
def test_the_same_values_are_missing_as_in_plink(case, values):
    case("last_phenotype_column")
    table = fam().assign(y=np.resize(values, 160))[[*"FIyz"]][::-1]
    plink("--pheno", write("y.txt", table), "--make-just-fam")
    theirs = pd.read_csv("plink.fam", sep=r"\s+", header=None, index_col=1, na_values="-9")[5]
    ours = heritability.load("g.bed", phenotypes="y.txt").y
    np.testing.assert_array_equal(ours[theirs.index], theirs)


def test_the_trait_is_the_first_and_is_named(case):
    case("last_phenotype_column")
    assert fitted().h2 == approx(0.749, abs=5e-4)
    assert heritability.load("g.bed").y.name == "phenotype (column 6 of g.fam)"
    assert fitted(response="7").h2 == 0
    shuffled = fam().sample(frac=1, random_state=1)
    for name in [
        write("gcta.phen", shuffled[[*"FIyz"]]),
        write("gcta.txt", shuffled[[*"FIyz"]]),
        write("one.txt", shuffled.assign(F="family")[[*"FIyz"]]),
        write("ids.txt", shuffled[[*"Iyz"]]),
        write("gemma.txt", fam()[[*"yz"]], sep="\t"),
        write("plink.txt", shuffled[[*"FIyz"]], header=["FID", "IID", "height", "mass"]),
        write("g.psam", shuffled, header=["#FID", "IID", "PAT", "MAT", "SEX", "height", "mass"]),
    ]:
        assert fitted(phenotypes=name).h2 == approx(0.749, abs=5e-4), name


def test_a_header_left_to_be_found_is_found(case):
    case("pheno_minus9_header")
    assert (
        heritability.load("g.bed", phenotypes="traits.pheno", reading={"header": None}).y.name
        == "height"
    )


def test_numeric_ids_that_match_nobody_are_not_taken_for_a_trait(case):
    case("last_phenotype_column")
    table = fam().assign(F=range(160), I=range(160))[[*"FIy"]]
    with pytest.raises(jr.InputError, match="None of the ids"):
        fitted(phenotypes=write("y.txt", table))


@pytest.mark.needs_plink
def test_plinks_table_of_dosages_has_its_phenotype_as_the_trait(case):
    case("last_phenotype_column")
    plink("--recode", "A")
    fit = fitted("plink.raw")
    assert (fit.h2, fit.n_columns) == (approx(0.749, abs=5e-4), 60)


def test_gemmas_phenotypes_have_no_header(case):
    case("headerless_pheno")
    y = heritability.load("k.cXX.txt", phenotypes="pheno.txt").y
    np.testing.assert_array_equal(y, np.genfromtxt("pheno.txt"))
    assert len(y) == 30


def test_a_slip_in_another_column_does_not_make_the_first_row_a_header(case):
    case("last_phenotype_column")
    table = fam().assign(slip=["0.3.2", *["1.5"] * 159], rare=[1.5, 2.5, *[np.nan] * 158])
    inputs = heritability.load("g.bed", phenotypes=write("y.txt", table[["y", "slip", "rare"]]))
    assert inputs.y.tolist() == approx(table["y"].tolist())
    assert 'other columns are "2", "3"' in inputs.notes[0]


def test_heritability_needs_no_positions(case):
    case("unplaced_dropped_from_grm")
    fit = fitted()
    assert (fit.h2, fit.n_columns) == (approx(0.749, abs=5e-4), 60)
    assert fit.h2 == fitted("control.bed").h2


def test_heritability_counts_the_sites_that_it_skips(case):
    case("unsorted_sites")
    text = Path("calls.vcf").read_text().replace("PASS", "q10", 3).replace("\tG\t", "\tG,T\t", 1)
    Path("calls.vcf").write_text(text)
    message = heritability.read("calls.vcf").findings[0].message
    assert message == "3 of 48 sites were skipped: 2 filtered, 1 multi-allelic."


def test_a_separate_covariate_file(case):
    case("last_phenotype_column")
    table = fam().assign(one=1, plot=np.resize([*"abc"], 160))
    table.loc[3, "z"] = np.nan
    X, by_id = heritability.read("g.bed"), table.set_index("I")
    expected = heritability.reml(X, by_id["y"], covariates=by_id[["z", "s"]], missing="drop")
    shuffled = table.fillna(-9).sample(frac=1, random_state=1)
    headings = ["FID", "IID", "plot", "age", "sex"]
    for options in [
        {"covariate_file": write("c.qcovar", shuffled[[*"FIzs"]])},
        {"covariate_file": write("gemma.txt", table[["one", "z", "s"]])},
        {
            "covariate_file": write(
                "c.txt", shuffled[["F", "I", "plot", "z", "s"]], header=headings
            ),
            "covariates": ["age", "sex"],
        },
    ]:
        fit = fitted(**options)
        assert (fit.h2, fit.n) == (approx(expected.h2), 159), options

    np.savetxt("k.txt", X.relationship)
    fit = fitted("k.txt", phenotypes="g.fam", covariate_file="c.qcovar")
    assert fit.h2 == approx(expected.h2)
    write("c.covar", table.assign(batch=np.resize([1, 2, 3], 160))[["F", "I", "batch"]])
    assert "covariate_may_be_groups" in found(heritability.load("g.bed", covariate_file="c.covar"))


@pytest.mark.needs_plink
def test_the_minor_allele_filter_keeps_the_sites_that_plink_keeps(case):
    case("last_phenotype_column")
    plink("--maf", "0.3", "--keep-allele-order", "--make-bed")
    kept = popgen.read("plink.bed").dosages()
    assert 0 < kept.shape[1] < 60
    pd.testing.assert_frame_equal(popgen.read("g.bed", min_maf=0.3).dosages(), kept)
    fit = fitted(min_maf=0.3)
    assert fit.h2 == approx(fitted("plink.bed").h2)
    assert f"{60 - kept.shape[1]} with a minor allele" in " ".join(map(str, fit.findings))


def test_refusals(case):
    case("pheno_minus9_header")
    with pytest.raises(jr.InputError, match="only missing values"):
        heritability.load("g.bed")
    with pytest.raises(jr.InputError, match="no ids, and 5 rows for 160 samples"):
        heritability.load("g.bed", phenotypes=write("y.txt", pd.Series(np.arange(5) / 3)))
    with pytest.raises(jr.InputError, match=r"from 0 to 0\.5"):
        heritability.load("g.bed", min_maf=5)
    with pytest.raises(jr.InputError, match="applies to a genotype file"):
        heritability.load("example:plants", min_maf=0.05)
