"""Against recorded values. reference.py works them out, and each case names its source."""

import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from jackreport.genetics import heritability
from jackreport.genetics.heritability._eigenprism import SIGNAL, optimal_weights

REFERENCE = json.loads(Path(__file__).with_name("reference.json").read_text())
X, Y = np.array(REFERENCE["design"]["X"]), np.array(REFERENCE["design"]["y"])


@pytest.mark.parametrize("response", ["y", "y_h2_zero", "y_h2_one"])
def test_reml(response):
    fit = heritability.reml(X, REFERENCE["design"][response])
    assert fit.eigenvalues == approx(REFERENCE["reml"]["eigenvalues"], abs=1e-8)
    for name, value in REFERENCE["reml"][response].items():
        found = fit.se[name[3:]] if name.startswith("se_") else getattr(fit, name)
        assert found == approx(value, abs=1e-5), name
    on_boundary = "on_boundary" in [finding.code for finding in fit.findings]
    assert on_boundary == (fit.h2 in (0, 1)) == (response != "y")


def test_reml_delete_1():
    jack, expected = heritability.reml(X, Y).jackknife(), REFERENCE["reml_delete1"]
    for term in ("signal", "h2"):
        assert jack.values[term].to_numpy() == approx(expected[term], abs=1e-5)
        assert jack.variance[term] == approx(expected[f"jackknife_variance_{term}"], abs=1e-3)
    assert jack.bias["signal"] == approx(expected["jackknife_bias_signal"], abs=1e-3)


def assert_estimates_and_intervals(fit, expected, tolerance):
    for term in ("signal", "h2"):
        assert getattr(fit, term) == approx(expected[term], abs=tolerance)
        assert list(fit.interval(term=term)) == approx(expected[f"{term}_ci95"], abs=tolerance)


@pytest.mark.parametrize(
    ("form", "case"), [("unbiased", "eigenprism"), ("published", "eigenprism_null_kept")]
)
def test_eigenprism(form, case):
    fit, expected = heritability.eigenprism(X, Y, form=form), REFERENCE[case]
    assert_estimates_and_intervals(fit, expected, 1e-6)
    assert fit.se["h2"] ** 2 / 2 == approx(expected["val"], abs=1e-6)
    eigenvalues = np.append([0.0] * (form == "published"), fit.eigenvalues)
    assert optimal_weights(eigenvalues, SIGNAL)[0] == approx(expected["weights"], abs=1e-6)


def raw_dicker():
    return heritability.dicker(heritability.Design(X, standardize=False), Y, form="published")


@pytest.mark.parametrize("case", ["dicker", "dicker_raw"])
def test_dicker(case):
    fit, expected = heritability.dicker(X, Y) if case == "dicker" else raw_dicker(), REFERENCE[case]
    assert_estimates_and_intervals(fit, expected, 1e-7)
    assert fit.noise == approx(expected["noise"], abs=1e-7)
    for term in fit.terms:
        assert fit.se[term] ** 2 == approx(expected[f"var_{term}"], abs=1e-7)


@pytest.mark.parametrize(
    ("coefficient", "name"), [("n+1", "n_nplus1"), ("n-1", "n_nminus1"), ("u-statistic", "u_exact")]
)
def test_dicker_delete_12(coefficient, name):
    fit, expected = raw_dicker(), REFERENCE["dicker_raw_delete12"]
    assert fit.jackknife().variance["signal"] == approx(expected["jackknife_variance"], rel=1e-7)
    corrected = fit.delete_12_jackknife(coefficient=coefficient).variance["signal"]
    assert corrected == approx(expected[f"corrected_{name}"], rel=1e-7)
