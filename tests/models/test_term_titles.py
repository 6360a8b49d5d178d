"""Terms are named as a person would name them, wherever a reader sees them."""

import numpy as np
import pandas as pd
import pytest

import jackreport as jr
from jackreport.cli import main

RNG = np.random.default_rng(2)
TEETH = pd.DataFrame(
    {"supp": ["OJ", "VC"] * 18, "dose": np.repeat([0.5, 1, 2], 12), "x": RNG.uniform(1, 9, 36)}
).assign(len=RNG.normal(size=36))


@pytest.mark.parametrize(
    ("right", "titles"),
    [
        ("supp + np.log(x) + I(x^2)", ["supp VC vs OJ", "log(x)", "x²"]),
        ("C(supp, Treatment('VC'))", ["supp OJ vs VC"]),
        ("C(supp, Sum)", ["supp OJ vs the average"]),
        ("C(dose, Poly)", ["dose, linear", "dose, quadratic"]),
        ("supp:x", ["supp OJ × x", "supp VC × x"]),
    ],
)
def test_titles(right, titles):
    result = jr.analyze(TEETH, f"len ~ {right}", n_resamples=19, seed=1)
    assert list(result.summary()["term"]) == ["Intercept", *titles]


def test_each_title_belongs_to_its_own_column():
    table = TEETH.assign(site=list("abc") * 12)
    meanings = jr.stats.ols("len ~ site * C(dose)").design(table).meanings()
    assert meanings["site[T.c]:C(dose)[T.1.0]"].title == "(site c vs a) × (dose 1 vs 0.5)"
    assert meanings["site[T.b]:C(dose)[T.2.0]"].title == "(site b vs a) × (dose 2 vs 0.5)"


def test_the_terminal_shows_no_coded_name_even_in_findings(tmp_path, capsys):
    TEETH.assign(supp=["VC"] * 2 + ["OJ"] * 34).to_csv(path := tmp_path / "t.csv", index=False)
    assert main(["estimate", str(path), "--formula", "len ~ supp", "--resamples", "99"]) == 0
    said = " ".join(capsys.readouterr().out.split())
    assert 'do not determine "supp VC vs OJ"' in said
    assert "[T." not in said
