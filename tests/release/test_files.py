"""The release's result files, parameter files and checkpoints open, and mean what they did."""

import json
import shutil
import sys

import pytest
import yaml

import jackreport as jr
from tests.release.comparing import losses
from tests.release.departures import DEPARTURES
from tests.release.parameter_files import values_in
from tests.release.programs import GENERATED, NEED_R, RECORDED, RESULTS, STUDIES, recorded

# A coverage check is saved only as a part of a report's results.
FILES = sorted(path for path in RECORDED.glob("results/*.json") if path.stem != "coverage")


@pytest.mark.parametrize("path", FILES, ids=lambda p: p.stem)
def test_a_result_file_opens_whole(path):
    stored, opened = json.loads(path.read_bytes()), jr.read_result(path)
    assert {key: opened[key] for key in stored} == stored


@pytest.mark.parametrize(
    "name",
    [pytest.param(name, marks=[pytest.mark.needs_r] if name in NEED_R else []) for name in RESULTS],
)
def test_a_result_keeps_its_keys_and_numbers(name):
    now = json.loads(json.dumps(RESULTS[name](), allow_nan=False))
    assert losses(recorded(f"results/{name}"), now, name, departures=DEPARTURES) == []


@pytest.mark.parametrize("path", sorted(RECORDED.glob("parameters/*.yml")), ids=lambda p: p.stem)
def test_a_parameter_file_loads(path):
    written = yaml.safe_load(path.read_bytes())
    assert written.pop("schema") == 1
    assert losses(written, values_in(path), path.stem) == []


def resumed(name, folder):
    checkpoint = shutil.copy(RECORDED / "checkpoints" / f"{name}.sqlite", folder)
    now = STUDIES[name](checkpoint).to_dict()
    return losses(recorded(f"results/study-{name}"), now, f"study-{name}", departures=DEPARTURES)


@pytest.mark.parametrize("name", ["default-methods", "named-methods"])
def test_a_half_finished_study_resumes(name, tmp_path):
    assert resumed(name, tmp_path) == []


@pytest.mark.skipif(
    list(sys.version_info[:2]) != recorded("checkpoints/python"),
    reason="a checkpoint knows a function by its bytecode, which differs between Pythons",
)
def test_a_study_of_a_function_resumes_without_starting_again(tmp_path):
    GENERATED.clear()
    assert resumed("own-function", tmp_path) == []
    # Each of two cells lacks three of its six runs, and may repeat a stored one as a check.
    assert 6 <= len(GENERATED) < 12
