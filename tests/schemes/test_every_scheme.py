"""What every scheme promises: repeatable draws, honest resamples, and refusals with a reason."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest

import jackreport as jr
from jackreport.resampling._engine import _passes
from jackreport.resampling._intervals._registry import METHODS, why_not
from jackreport.resampling.schemes._by_name import SCHEME_NAMES, scheme_by_name

X = np.sin(np.arange(30.0) ** 2) + np.arange(30) % 4
TEXTS = {name: name for name in SCHEME_NAMES} | {"parametric": "parametric(normal)"}
TEXTS |= {"one fewer": "iid(one_fewer=True)"}
every_scheme = pytest.mark.parametrize("scheme", TEXTS.values())


def run(scheme, data=X, statistic="mean", **options):
    return jr.bootstrap(data, statistic, scheme=scheme, **{"seed": 1, "n_resamples": 60, **options})


@every_scheme
def test_a_replicate_depends_only_on_the_seed_and_its_number(scheme, monkeypatch):
    whole = run(scheme).replicates
    assert not np.isin(run(scheme, seed=2).replicates, whole).mean() > 0.5
    monkeypatch.setattr(_passes, "BATCH_DRAWS", 200)
    np.testing.assert_array_equal(run(scheme).replicates, whole)
    if scheme == "balanced":
        with pytest.raises(jr.InputError, match="cannot be extended"):
            run(scheme).extend(5)
    else:
        shorter = pickle.loads(pickle.dumps(run(scheme, n_resamples=23)))
        np.testing.assert_array_equal(shorter.extend(37).replicates, whole)


@every_scheme
def test_a_replicate_is_the_statistic_of_its_resample(scheme):
    result = run(scheme)
    drawn, scale = result.resample(17), result._run.sampler.scale
    value = np.average(X, weights=drawn) if scheme in ("bayesian", "poisson") else drawn.mean()
    assert result.replicates[17] == pytest.approx(X.mean() + scale * (value - X.mean()), rel=1e-12)


@every_scheme
def test_each_interval_is_given_or_refused_with_a_reason(scheme):
    analysis = jr.analyze(X, "mean", scheme=scheme, seed=1, n_resamples=40)
    refuses = [method for method in METHODS if why_not(method, analysis.bootstrap._run)]
    assert analysis.recommended["mean"].method not in refuses
    for method in ["normal", "percentile", "basic", "expanded", "bc", "bca", "studentized"]:
        if method in refuses:
            with pytest.raises(jr.InputError, match=r"cannot be used here\. \w.*Use one of"):
                analysis.bootstrap.interval(method)
        else:
            low, high = analysis.bootstrap.interval(method)
            assert low < X.mean() < high


@every_scheme
def test_stored_settings_repeat_the_run(scheme):
    first = jr.analyze(X, "mean", scheme=scheme, seed=1, n_resamples=40)
    settings = json.loads(json.dumps(first.to_dict()))["settings"]
    options = {k: v for k, v in settings["scheme_options"].items() if k != "automatic"}
    again = run(scheme_by_name(settings["scheme"], **options), n_resamples=40)
    np.testing.assert_array_equal(again.replicates, first.bootstrap.replicates)


@every_scheme
def test_seeded_draws_never_change(scheme, request):
    pinned = json.loads((request.path.parent / "pinned_draws.json").read_text())
    np.testing.assert_allclose(run(scheme).replicates[[0, 1, 59]], pinned[scheme], rtol=1e-12)


@pytest.mark.parametrize("scheme", [text for text in TEXTS.values() if text != "bayesian"])
@pytest.mark.parametrize("wrap", [pd.Series, lambda x: pd.DataFrame({"a b": x})])
def test_a_function_gets_the_form_it_was_given_and_may_give_many_terms(scheme, wrap):
    def both(data):
        assert type(data) is type(wrap(X))
        return {"mean": np.mean(data.to_numpy()), "twice": 2 * np.mean(data.to_numpy())}

    replicates = run(scheme, wrap(X), both, n_resamples=9).replicates
    np.testing.assert_allclose(replicates["mean"], run(scheme, n_resamples=9).replicates)
    np.testing.assert_allclose(replicates["twice"], 2 * replicates["mean"])


@pytest.mark.parametrize(
    "scheme", ["stationary", "wild", "bayesian", "balanced", "smoothed", "poisson"]
)
def test_rs_stream_is_refused_where_r_defines_no_draws(scheme):
    with pytest.raises(jr.InputError, match="R's random stream does not cover"):
        run(scheme, seed=jr.RSeed(1))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Moving( 12 )", "moving(block_size=12)"),
        ("stationary(block_size=2.5)", "stationary(block_size=2.5)"),
        ("circular(auto)", "circular(block_size=None)"),
        ("m-out-of-n(m=5, rate=1)", "m_out_of_n(m=5, rate=1.0)"),
        (
            "wild(weights='webb', leverage=FALSE)",
            "wild(formula=None, weights='webb', leverage=False)",
        ),
        ("residual(y ~ bs(x, df=4))", "residual(formula='y ~ bs(x, df=4)', leverage=True)"),
    ],
)
def test_schemes_as_text(text, expected):
    assert repr(scheme_by_name(text)) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("stationery", 'Did you mean "stationary"'),
        ("moving(blocksize=3)", 'Did you mean "block_size"'),
        ("moving(3, 4)", "Too many values"),
        ("moving(3, block_size=4)", "Too many values"),
        ("moving(2 + 2)", "whole number"),
        ("moving(len('abc'))", "whole number"),
        ("moving(3", "cannot be read"),
        ("bayesian(alpha=2)", "takes no options"),
        ("stationary(0.5)", "at least 1"),
        ("stationary(nan)", "above 0"),
        ("iid(one_fewer=perhaps)", "True or False"),
        ("wild(weights=normal)", "Unknown wild weights"),
        ("parametric(ttest_ind)", "Unknown distribution"),
        ("parametric(gamma, shape=2)", 'no option "shape"'),
        ("optimal_block_size", "Unknown scheme"),
    ],
)
def test_bad_text_is_refused(text, message):
    with pytest.raises(jr.InputError, match=message):
        scheme_by_name(text)
