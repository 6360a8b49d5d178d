"""Each package's reference.py gives the values that are recorded beside it."""

import json
from pathlib import Path

import numpy as np
import pytest

from tests.heritability import reference as heritability
from tests.linkage import reference as linkage
from tests.popgen import reference as popgen

INPUTS = {"source", "design", "columns", "id", "father", "mother", "alleles"}
INPUTS |= {"trait", "trait_boundary", "qpDstat", "qp3Pop", "scikit-allel"}


def assert_same(recorded, found, tolerance, place=""):
    if not isinstance(recorded, dict):
        np.testing.assert_allclose(found, recorded, rtol=0, atol=tolerance, err_msg=place)
        return
    for name in recorded.keys() - INPUTS:
        assert_same(recorded[name], found[name], tolerance, f"{place}/{name}")


@pytest.mark.parametrize("script", [heritability, linkage])
def test_variance_components(script):
    recorded = json.loads(Path(script.__file__).with_suffix(".json").read_text())
    # General optimizers give the estimates to about 1e-6, and a jackknife multiplies that by n.
    assert_same(recorded, script.worked_out(recorded), 1e-4)


def test_population_statistics():
    recorded = json.loads((Path(popgen.__file__).parent / "data/expected.json").read_text())
    assert_same(recorded["results"], popgen.worked_out(), 1e-12)
