"""The sections of the heritability report, as functions."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import jackreport as jr
from jackreport.genetics import heritability
from jackreport.reporting import heritability as sections

X, Y = (part.iloc[:24] for part in heritability.example())
X = X.loc[:, X.nunique() > 1].iloc[:, :40]
PLOT = pd.Series(list("ab") * 12, Y.index, name="plot")
QUICK = {"resamples": 400, "effort": "quick"}


def test_one_table_gives_every_estimator_and_method(tmp_path):
    name = "*height* @cm"
    X.assign(flat=1, note="tall", plot=PLOT, **{name: Y}).to_csv(tmp_path / "plants.csv")
    inputs = sections.load(str(tmp_path / "plants.csv"), name, covariates=["plot"])
    result = sections.compare(inputs, resamples=400, subsets=10)
    fit = heritability.reml(X, Y, covariates=PLOT)
    low, high = fit.interval(n_resamples=400)
    assert f"heritability of {name} is {fit.h2:.2f}, with a 95%" in result.sentence()
    assert f"**{low:.2f} to {high:.2f}**" in sections.answer(result).plain
    assert 'Constant columns were left out: "flat"' in sections.data(result).plain

    rows = pd.DataFrame(json.loads(json.dumps(result.to_dict()))["intervals"]).set_index(
        ["estimator", "method"]
    )
    assert len(rows) == 17 and rows["verdict"].iloc[0] == "Recommended"
    dicker = heritability.dicker(X, Y, covariates=PLOT)
    assert rows.loc[("Dicker", "delete-1"), "se"] == approx(dicker.jackknife().se["h2"])
    assert "identical twins" in sections.bootstrap(result).plain
    assert "Fails: it repeats rows" in sections.intervals(result).plain
    assert "Efron, B." in sections.methods(result).plain
    code, names = sections.reproduce(result).source.split(".python")[1].split("```")[0], {}
    exec(code.partition("\n")[2], names)
    assert names["fit"].h2 == approx(fit.h2)


def test_a_ready_made_matrix_with_phenotypes_in_another_order(tmp_path):
    design = heritability.Design(X)
    pd.DataFrame(design.relationship, X.index, X.index).to_csv(tmp_path / "k.csv")
    lines = [f"F {who} {-9 if who == 'plant002' else value}" for who, value in Y[::-1].items()]
    (tmp_path / "y.phen").write_text("\n".join(lines))
    result = sections.compare(
        sections.load(str(tmp_path / "k.csv"), phenotypes=str(tmp_path / "y.phen")), **QUICK
    )
    assert result.fits[1].h2 == approx(
        heritability.eigenprism(design, Y.drop("plant002"), missing="drop").h2
    )
    messages = " ".join(finding.message for finding in result.findings)
    assert "Dicker was left out" in messages and '"plant002"' in messages
    assert "Dicker" not in sections.methods(result).plain + sections.estimates(result).plain


def test_columns_and_phenotypes_in_two_tables(tmp_path):
    X.to_csv(tmp_path / "x.csv")
    Y[::-1].to_csv(tmp_path / "y.csv")
    inputs = sections.load(str(tmp_path / "x.csv"), phenotypes=str(tmp_path / "y.csv"))
    assert heritability.dicker(inputs.X, inputs.y).h2 == approx(heritability.dicker(X, Y).h2)


def test_narrow_correlated_data_raise_their_findings_once():
    result = sections.compare(sections.load("example:longley", "TOTEMP"), **QUICK)
    found = [(finding.code, finding.severity) for finding in result.findings]
    assert (
        found.count(("correlated_columns", "warning")) == 1
        and ("correlated_columns", "note") not in found
    )
    assert result.to_dict()["failed_estimators"] == ["Dicker"]
    assert result.rows[0].verdict == "Doubtful: correlated columns"
    assert result.verdict == "caution"


def test_doubts_about_other_methods_leave_the_answer_sound():
    result = sections.compare(sections.load("example:plants"), **QUICK)
    assert ("jackknife_inflated", "warning") in [(f.code, f.severity) for f in result.findings]
    assert result.verdict == "sound"


@pytest.mark.parametrize(
    ("estimator", "source"),
    [("reml", "yang2011"), ("eigenprism", "janson2017"), ("dicker", "dicker2014")],
)
def test_a_fit_answers_for_itself(estimator, source):
    fit = getattr(heritability, estimator)(X, Y)
    row = fit.summary().iloc[0]
    assert (row["estimate"], row["low"], row["high"]) == (fit.h2, *fit.interval())
    assert f"{fit.method} estimate of the heritability of height" in fit.sentence()
    assert source in fit.bibtex() and fit.plot().get_xlabel() == "Heritability h²"


def test_the_figures_draw_what_was_computed():
    fit = heritability.reml(X, Y)
    curve = fit.plot().lines[0]
    assert curve.get_ydata() == approx(fit.likelihood(curve.get_xdata()).to_numpy() - fit.loglik)
    drawn = fit.parametric_bootstrap(n_resamples=500, seed=1)
    heights = [bar.get_height() for bar in drawn.plot().patches]
    assert np.sum(heights) == approx(1) and heights[-2:] == [drawn.mass_at_zero, drawn.mass_at_one]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["example:longley"], 'Name one of .*"TOTEMP"'),
        (["example:longley", "TOTEMB"], 'Did you mean "TOTEMP"'),
        (["study.vcf"], "holds no response"),
        (["example:plants", "weight"], "no data file"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(jr.InputError, match=message):
        sections.load(*arguments)


def test_a_failed_estimator_stays_out_of_the_headline_and_the_figure():
    bed = Path(__file__).parents[1] / "genetics_files/cases/dicker_headline/g.bed"
    inputs = heritability.load(str(bed))
    alone = heritability.dicker(inputs.X, inputs.y)
    assert alone.h2 == approx(40.5, abs=0.05)
    assert (alone.findings[0].code, alone.findings[0].severity) == ("estimator_failed", "severe")
    assert alone.verdict == "untrusted" and alone.sentence().startswith("Do not rely")
    result = sections.compare(inputs, **QUICK)
    headline = sections.answer(result).plain
    assert "is **0.46" in headline and "column 6 of g.fam" in headline
    assert "Dicker" not in headline + sections.intervals(result).plain
    assert "Dicker" in result.to_dict()["failed_estimators"]
    assert "estimator_failed" in [finding.code for finding in result.findings]
