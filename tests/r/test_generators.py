"""100,000 draws over every branch of each generator, against R.

`python -m tests.r.test_generators` records R's answers, for machines without R.
"""

import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import jackreport as jr
from jackreport import r

RECORD = Path(__file__).with_name("recorded_generators.json")
N = 100_000
# Each call is valid in both languages, given these names.
NAMES = {"n": N, "c": lambda *values: values, "rep": np.tile, "TRUE": True, "FALSE": False}
NAMES |= {
    "Inf": np.inf,
    "floor": np.floor,
    "repeated": lambda f: np.ravel([f() for _ in range(2000)]),
}
NAMES |= {name: getattr(r, name) for name in r.__all__}
CALLS = [
    "rexp(n, c(1, 0.01, 30))",
    *(f"rgamma(n, {shape})" for shape in (0.7, 1, 3.7, 13.1)),
    "rgamma(n, c(0, 0.02, 3.686, 13.022, 1e6), c(3, 0.2, 1))",
    "rgamma(n, c(0.5, 5), scale=c(0, 2, 7))",
    "rchisq(n, c(0, 1, 2, 7.5, 100))",
    "rchisq(n, c(0, 1, 6), c(0, 0.5, 8, 60))",
    "rt(n, c(0.5, 1, 4, 30, Inf))",
    "rt(n, c(1, 12), c(0, 1.5, -3))",
    *(f"rpois(n, {mean})" for mean in (0.3, 9.99, 10, 47.5)),
    "rpois(n, c(0, 1e-9, 3, 12, 5e3, 3e9, 1e14))",
    *(f"rbinom(n, {size}, {p})" for size, p in ((1, 0.5), (299, 0.9), (60, 0.5), (900, 0.8))),
    "rbinom(n, c(0, 7, 400, 1e5, 2e9), c(0, 1e-8, 0.08, 0.5, 0.97, 1))",
    "rbinom(1000, c(2147483647, 1e11), c(1e-9, 0.3, 0.9))",
    "rbinom(n, 1e9, 0.5)",
    "sample(7, n, TRUE, c(1, 2, 0, 2, 1, 5, 2))",
    "sample(200, n, TRUE, rep(c(1, 2), 100))",
    "sample(201, n, TRUE, rep(1, 201))",
    "sample(1000, n, TRUE, floor(rexp(1000, 0.3)))",
    "sample(1000, n, TRUE, rep(c(1, 1, 1, 1, 900), 200))",
    "repeated(lambda: sample(60, 50, FALSE, 1 + rpois(60, 2)))",
    "repeated(lambda: sample(210, 1, FALSE, rep(c(1, 2, 3), 70)))",
]
CASES = [(call, "Rejection") for call in CALLS]
CASES.append(("sample(1000, n, TRUE, runif(1000))", "Rounding"))


def ours(number):
    """The draws, and then a uniform, which shows where they left the stream."""
    call, kind = CASES[number]
    r.set_seed(number, sample_kind=kind)
    return np.append(eval(call, dict(NAMES)), r.runif(1))


def from_r(folder):
    lines = [f"n <- {N}", "repeated <- function(f) replicate(2000, f())"]
    for number, (call, kind) in enumerate(CASES):
        lines.append(f'set.seed({number}, sample.kind = "{kind}")')
        lines.append(f'writeBin(c({call.replace("lambda:", "function()")}, runif(1)), "{number}")')
    Path(folder, "draw.R").write_text("\n".join(lines))
    subprocess.run(["Rscript", "--vanilla", "draw.R"], cwd=folder, check=True, capture_output=True)
    return [np.fromfile(Path(folder, str(number))) for number in range(len(CASES))]


def digest(draws):
    """A sum in which every draw and its place count, and the last values."""
    sizes = np.arcsinh(draws)
    return [float(sizes @ np.linspace(1, 2, len(draws))), *draws[-3:].tolist()]


@pytest.fixture(scope="module")
def drawn():
    return [ours(number) for number in range(len(CASES))]


def test_draws_equal_those_recorded(drawn):
    for (call, _), draws, wanted in zip(CASES, drawn, json.loads(RECORD.read_text()), strict=True):
        assert digest(draws) == pytest.approx(wanted, rel=1e-12), call


@pytest.mark.needs_r
def test_every_draw_equals_rs(drawn, tmp_path):
    for (call, _), draws, wanted in zip(CASES, drawn, from_r(tmp_path), strict=True):
        counts = call.startswith(("rpois", "rbinom", "sample", "repeated"))
        np.testing.assert_allclose(draws, wanted, 0 if counts else 1e-10, 1e-300, err_msg=call)


@given(st.floats(0, 50), st.integers(0, 40), st.integers(0, 40))
def test_draws_do_not_depend_on_how_they_are_split(parameter, first, second):
    for generator in (r.rgamma, r.rpois, r.rchisq):
        r.set_seed(1)
        whole = generator(first + second, parameter)
        r.set_seed(1)
        assert [*generator(first, parameter), *generator(second, parameter)] == list(whole)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("rexp(3, 0)", "rate must be above 0"),
        ("rgamma(3, -1)", "shape cannot be negative"),
        ("rgamma(3, 1, 2, 2)", "both rate and scale"),
        ("rchisq(3, 'two')", "df must be a finite number"),
        ("rt(3, 0)", "df must be above 0"),
        ("rbinom(3, 2.5, 0.5)", "size must be a whole number"),
        ("rbinom(3, 2, 50)", "prob must lie between 0 and 1"),
        ("rpois(3, Inf)", "finite"),
        ("sample(3, prob=c(1, 2))", "a weight for each of 3"),
        ("sample(3, prob=c(1, 2, 0))", "only 2 have a prob above 0"),
        ("sample(2, prob=c(0, 0))", "a weight above 0"),
    ],
)
def test_bad_parameters_are_refused(call, message):
    with pytest.raises(jr.InputError, match=message):
        eval(call, dict(NAMES))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        rows = [json.dumps(digest(draws)) for draws in from_r(scratch)]
    RECORD.write_text("[\n" + ",\n".join(rows) + "\n]\n")
