"""Five questions that labs bring to `fit`, each in one command, against R 4.2's answers.

The data are as R distributes them. mammals: Allison & Cicchetti (1976). enzyme: Treloar (1974).
moths: Collett (1991). assay: Davidian & Giltinan (1995). standards: Bennett & Franklin (1954).
"""

import contextlib
import io
import json
import re
import shlex
from pathlib import Path

import pytest

from jackreport.cli._app import main

DATA = Path(__file__).with_name("data")


def run(command, *more):
    name, file, *flags = shlex.split(command)
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        assert main([name, str(DATA / file), *flags, *more]) == 0
    return printed.getvalue()


def answer(command):
    stored = json.loads(run(command, "--json"))
    assert stored["verdict"] == "sound"
    return stored, {(row["group"], row["term"]): row for row in stored["summary"]}


def numbers(row):
    return row["estimate"], row["low"], row["high"]


def test_allometry():
    stored, rows = answer('fit mammals.csv --formula "log(brain) ~ log(body)"')
    slope = rows[None, "log(body)"]  # lm, confint
    assert slope["estimate"] == pytest.approx(0.7517, abs=5e-5)
    assert numbers(slope)[1:] == pytest.approx((0.695, 0.809), abs=0.015)
    assert stored["sentence"].startswith("On log–log axes, the slope of brain on body is 0.752")
    assert stored["coverage_check"]["runs"] > 0


def test_enzyme_kinetics():
    _, rows = answer('fit enzyme.csv --formula "rate ~ conc" --model michaelis_menten --by state')
    # nls, confint. The rates scatter most at the lowest concentration, which widens Km's a little.
    assert numbers(rows["treated", "Vmax"]) == pytest.approx((212.68, 197.30, 229.29), abs=0.01)
    assert rows["treated", "Km"]["estimate"] == pytest.approx(0.06412, abs=5e-6)
    assert numbers(rows["treated", "Km"])[1:] == pytest.approx((0.0469, 0.0862), abs=3e-4)
    assert rows["untreated", "Vmax"]["estimate"] == pytest.approx(160.28, abs=0.01)


def test_ld50():
    stored, rows = answer(
        'fit moths.csv --formula "dead ~ log2(dose)" --model logit --trials total --inverse 0.5'
    )
    ld50 = rows[None, "dose at 50% dead"]  # glm, MASS::dose.p, whose interval is the delta method's
    assert (ld50["estimate"], ld50["n"]) == (pytest.approx(4.720, abs=5e-4), 120)
    assert numbers(ld50)[1:] == pytest.approx((3.58, 6.23), rel=0.025)
    assert not stored["inverse"][0]["extrapolates"]


def test_ec50():
    stored, rows = answer('fit assay.csv --formula "density ~ conc" --model logistic4')
    assert rows[None, "EC50"]["estimate"] == pytest.approx(4.515, abs=5e-4)  # nls with SSfpl
    assert any("short of a plateau" in finding["message"] for finding in stored["findings"])


def test_an_unknown_from_a_standard_curve():
    _, rows = answer('fit standards.csv --formula "optden ~ carb" --inverse 0.5')
    estimate, low, high = numbers(rows[None, "carb at optden 0.5"])
    assert estimate == pytest.approx(0.5648, abs=5e-5)
    assert (high - low) / 2 == pytest.approx(0.030, abs=0.002)


def test_the_command_prints_the_answer_and_writes_a_report_in_the_authors_words(tmp_path):
    printed = run(
        'fit moths.csv --formula "dead ~ log2(dose)" --model logit --trials total --inverse 0.5',
        *["--label", "dose=Dose (µg)", "--resamples", "999", "--engine", "builtin"],
        *["--output", str(tmp_path / "moths.md")],
    )
    report = " ".join((tmp_path / "moths.md").read_text(encoding="utf-8").split())
    assert "where Dose is 4.72 µg" in " ".join(printed.split())
    assert "**4.72 µg**" in report and "120 individuals" in report
    assert "Odds ratio for each doubling of Dose" in report
    assert re.search(r"jackreport fit \S*moths.csv .*--trials total", report)
