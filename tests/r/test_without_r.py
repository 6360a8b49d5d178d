"""What happens where R is absent, and which rpy2 goes with which R."""

import subprocess
import sys

import pytest

import jackreport as jr
from jackreport._r_process import _rpy2_version as versions
from jackreport.cli import main
from jackreport.reporting import crosscheck as sections


@pytest.fixture
def no_r(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("R_HOME", raising=False)


@pytest.mark.parametrize(
    ("r", "wanted"),
    [((4, 2, 2), "rpy2==3.5.17"), ((4, 4, 3), "rpy2==3.5.17"), ((4, 6, 0), "rpy2>=3.6.7")],
)
def test_the_rpy2_asked_for_suits_the_r(r, wanted):
    assert versions.requirement(r) == wanted
    assert versions.suits(versions.parse_version(wanted), r)


@pytest.mark.parametrize(
    ("rpy2", "r"), [((3, 6, 9), (4, 2, 2)), ((3, 6, 1), (4, 3, 0)), ((3, 5, 17), (4, 6, 0))]
)
def test_pairs_that_crash_are_known(rpy2, r):
    assert not versions.suits(rpy2, r)


def test_the_script_needs_nothing_installed_and_is_silent_without_r(no_r):
    said = subprocess.run([sys.executable, "-S", versions.__file__], capture_output=True)
    assert (said.returncode, said.stdout) == (0, b"")


def test_crosscheck_says_how_to_get_r(no_r):
    with pytest.raises(jr.DependencyError, match=r"R was not found.*cran.r-project.org"):
        jr.crosscheck([1, 2, 4], "mean")


def test_no_report_claims_a_check_that_did_not_run(no_r):
    found = sections.run({"data": "example:nile", "columns": ["volume"], "resamples": 20})
    parts = [sections.answer(found), sections.crosscheck_section(found.result)]
    assert all("did not run" in part.plain for part in parts)
    parts += [sections.comparison(found), sections.methods(found)]
    assert not any("agree" in part.plain for part in parts)


def test_doctor_says_what_to_install(no_r, capsys):
    assert main(["doctor"]) == 0
    said = capsys.readouterr().out
    assert "Install R from" in said and "R package bootstrap   not checked" in said
    assert "Quarto" in said


@pytest.mark.needs_r
def test_doctor_reports_a_working_r(capsys):
    assert main(["doctor"]) == 0
    line = next(line for line in capsys.readouterr().out.splitlines() if "package boot " in line)
    assert versions.parse_version(line) >= (1, 3)
