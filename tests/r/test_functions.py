"""R's stream, and how the R-style functions treat awkward input."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import jackreport as jr
from jackreport import r
from jackreport.streams import RGenerator, RStream, _r_stream

x = np.array([1.1, 3.2, 4.5, 8.7, 20.1, 5.3, 2.2, 7.9])


def test_the_twister_is_numpys():
    ours, theirs = RGenerator(jr.RSeed(9)), np.random.MT19937()
    key = ours._state[:624].copy()
    theirs.state = {"bit_generator": "MT19937", "state": {"key": key, "pos": 624}}
    np.testing.assert_array_equal(ours.uniform(2000) * 2**32, theirs.random_raw(2000))


@given(st.integers(1, 2**31 - 1), st.integers(0, 5000), st.integers(0, 5000))
def test_draws_do_not_depend_on_how_they_are_split(size, first, second):
    whole, parts = RGenerator(jr.RSeed(1)), RGenerator(jr.RSeed(1))
    drawn = whole.indices(size, first + second)
    assert np.array_equal(drawn, [*parts.indices(size, first), *parts.indices(size, second)])
    assert whole.uniform(1) == parts.uniform(1) and (drawn < size).all()


@pytest.mark.parametrize("sizes", [[7], [3, 1, 5], [70_000]])
def test_paging_never_changes_the_matrix(sizes, monkeypatch):
    generator, offsets = RGenerator(jr.RSeed(2)), np.cumsum([0, *sizes])
    columns = [
        offset + (generator.indices(size, size * 9) if size > 1 else np.zeros(9)).reshape(-1, 9).T
        for size, offset in zip(sizes, offsets, strict=False)
    ]
    monkeypatch.setattr(_r_stream, "PAGE_BYTES", 40)
    stream = RStream(RGenerator(jr.RSeed(2)))
    rows = {b: stream.indices(b, b + 1, sizes, total=9)[0] for b in (8, 0, 3, 1, 2, 7, 4, 6, 5)}
    np.testing.assert_array_equal([rows[b] for b in range(9)], np.hstack(columns))
    assert stream.after_matrix().uniform(1) == generator.uniform(1)


def test_the_fast_path_and_a_plain_function_draw_alike():
    found = []
    for theta in (r.sd, lambda x: x.std(ddof=1)):
        r.set_seed(3)
        found.append([*r.bcanon(x, 200, theta).confpoints[:, 1], *r.runif(1)])
    np.testing.assert_allclose(*found, rtol=1e-12)


def test_extra_arguments_reach_theta_and_sdfun():
    seen = []
    r.boott(x, np.quantile, 0.7, sdfun=lambda *given, **named: seen.append((given[1:], named)) or 1)
    assert seen[0] == ((25, np.quantile, 0.7), {})
    assert r.jackknife(x, np.std, ddof=1).jack_se == pytest.approx(r.jackknife(x, r.sd).jack_se)


@pytest.mark.parametrize(
    ("call", "field", "reason"),
    [
        (lambda: r.bcanon([1, 2, 5, 5, 5, 8, 9], 200, np.median), "confpoints", "0/0"),
        (lambda: r.bcanon(x, 200, np.min), "confpoints", "z0 is infinite"),
        (lambda: r.bootstrap(x, 3, np.mean, func=r.sd), "jack_boot_se", "Increase nboot"),
        (lambda: r.bootstrap([1, 1, 2, 3], 500, np.mean, func=r.sd), "jack_boot_se", "ties"),
        (lambda: r.boott([2, 2, 2], np.mean), "confpoints", "standard error is 0"),
        (lambda: r.boott([2, 2, 2], np.mean, VS=True), "confpoints", "cannot be estimated"),
        (lambda: r.jackknife(x, lambda x: 1 / (len(x) == 8 or int(x[0] < 2))), "jack_se", "1 of"),
        (lambda: r.abcnon(x, lambda p, x: 1.0), "pp", "does not change"),
        (lambda: r.bootpred(x, x, 1, np.append, lambda f, x: x, np.subtract), "err_632", "nboot"),
    ],
)
def test_every_nan_comes_with_its_reason(call, field, reason):
    r.set_seed(1)
    with pytest.warns(jr.JackreportWarning, match=reason):
        result = call()
    assert np.isnan(result[field]).any() and reason in repr(result)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: r.set_seed(2**31), "R cannot use the seed"),
        (lambda: r.set_seed(1, sample_kind="Round"), 'Did you mean "rounding"'),
        (lambda: r.sample(3, 5), "replace=True"),
        (lambda: r.rnorm(3, sd=-1), "negative"),
        (lambda: r.quantile([1, np.nan]), "na_rm=True"),
        (lambda: r.bcanon(x, 100, np.mean, alpha=95), "between 0 and 1"),
        (lambda: r.bootstrap(x, np.mean, 100), "nboot must be a whole number"),
        (lambda: r.jackknife([1, 2, np.nan], np.mean), "np.nanmean"),
        (lambda: r.jackknife(x, np.sort), "one number"),
        (lambda: r.crossval(x, x, np.add, np.add, ngroup=9), "only 8 rows"),
        (lambda: r.abcpar([1, 2], sum, np.eye(3), [0, 0], np.add), "2 × 2"),
        (lambda: r.save_boot(jr.jackknife(x, "mean"), "never.rds"), "needs a bootstrap result"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(jr.InputError, match=message):
        call()


def test_a_result_reads_as_an_r_list_does():
    result = pickle.loads(pickle.dumps(r.jackknife(x, np.mean)))
    assert result.jack_se == result["jack.se"] == result[0] == pytest.approx(r.sd(x) / 8**0.5)
    with pytest.raises(AttributeError, match="It has: jack_se"):
        _ = result.se


def test_var_and_sd_divide_by_n_minus_one():
    table = np.c_[x, x**2]
    np.testing.assert_allclose(r.var(table), np.cov(table.T))
    assert r.var(x, x**2) == pytest.approx(np.cov(table.T)[0, 1])
    assert r.sd([*x, np.nan], na_rm=True) == pytest.approx(x.std(ddof=1))
    assert np.isnan(r.sd([1.0])) and np.isnan(r.sd([*x, np.nan]))
