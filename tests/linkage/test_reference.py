"""Against recorded values. reference.py works them out, and each case names its source."""

import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from jackreport.genetics import linkage
from jackreport.genetics.linkage._drop import _shared

REFERENCE = json.loads(Path(__file__).with_name("reference.json").read_text())
SIXTY = REFERENCE["pedigree60"]


def pedigree_of(case):
    return linkage.Pedigree(case["id"], case["father"], case["mother"])


@pytest.mark.parametrize("name", ["pedigree12", "pedigree60"])
def test_matrices(name):
    case = REFERENCE[name]
    pedigree = pedigree_of(case)
    assert pedigree.relationship.to_numpy() == approx(np.array(case["A"]), abs=1e-9)
    assert pedigree.fraternity.to_numpy() == approx(np.array(case["delta7"]), abs=1e-9)


def test_inbreeding():
    case = REFERENCE["pedigree12"]
    assert pedigree_of(case).inbreeding.tolist() == approx(case["inbreeding"], abs=1e-9)


def test_sharing_from_labels():
    assert _shared(np.array(SIXTY["alleles"])).toarray().tolist() == SIXTY["ibd"]


@pytest.mark.parametrize(
    ("suffix", "model"),
    [
        *(("", m) for m in ["E", "AE", "AQE", "ADE", "ADQE"]),
        ("_boundary", "AE"),
        ("_boundary", "AQE"),
    ],
)
def test_fits(suffix, model):
    fit = linkage.fit(pedigree_of(SIXTY), SIXTY[f"trait{suffix}"], ibd=SIXTY["ibd"], model=model)
    fits = SIXTY[f"fits{suffix}"]
    assert fit.components.to_dict() == approx({k: fits[model][k] for k in model}, abs=1e-5)
    assert fit.effects["mean"] == approx(fits[model]["mean"], abs=1e-5)
    assert fit.loglik == approx(fits[model]["loglik"], abs=1e-6)
    if "Q" in model:
        assert fit.lod == approx(fits[f"lod_{model}_vs_{model.replace('Q', '')}"], abs=1e-6)
        assert fit.pvalue == approx(stats.chi2.sf(4.60517 * fit.lod, 1) / 2, rel=1e-6)
        assert (fit.components["A"] == 0) == bool(suffix)
    else:
        assert fit.lod is None and fit.pvalue is None


def test_delete_1():
    expected = REFERENCE["pedigree60_delete1"]
    jack = linkage.fit(pedigree_of(SIXTY), SIXTY["trait"], ibd=SIXTY["ibd"]).jackknife()
    terms = expected["columns"]
    assert jack.values[terms].to_numpy() == approx(np.array(expected["estimates"]), abs=1e-6)
    assert jack.se[terms].tolist() == approx(expected["jackknife_se"], abs=1e-3)
    assert jack.bias[terms].tolist() == approx(expected["jackknife_bias"], abs=1e-3)
