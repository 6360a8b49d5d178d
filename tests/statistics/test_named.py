"""The statistics of row weights give what independent code gives, and say when they mislead."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import jackreport as jr
from jackreport.stats import as_statistic
from tests.statistics.samples import sample_for

pytestmark = pytest.mark.filterwarnings("ignore::jackreport.JackreportWarning")


def shares(data):
    counts = np.unique(data, return_counts=True)[1] if data.ndim == 1 else data.sum(axis=0)
    return counts[counts > 0] / counts.sum()


def kappa(table):
    from statsmodels.stats.inter_rater import cohens_kappa, to_table

    return cohens_kappa(to_table(table)[0], return_results=False)


def indirect_effect(table):
    x, m, y = table.T
    return np.polyfit(x, m, 1)[0] * np.linalg.lstsq(np.c_[m, x, x**0], y)[0][0]


def median_survival(table):
    curve = stats.ecdf(stats.CensoredData.right_censored(table[:, 0], table[:, 1] == 0)).sf
    times, alive = curve.quantiles, curve.probabilities.round(9)
    reached, passed = times[alive <= 0.5], times[alive < 0.5]
    return (reached[0] + passed[0]) / 2 if len(passed) else reached[0]


REFERENCES = {
    "spearman": lambda table: stats.spearmanr(*table.T).statistic,
    "kendall": lambda table: stats.kendalltau(*table.T).statistic,
    "shannon": lambda data: stats.entropy(shares(data)),
    "simpson": lambda data: 1 - shares(data) @ shares(data),
    "richness": lambda data: len(shares(data)),
    "circular_mean(24)": lambda x: stats.circmean(x, high=24),
    "kappa": kappa,
    "indirect_effect": indirect_effect,
    "median_survival": median_survival,
}


def codes(result):
    return {finding.code: finding.severity for finding in result.findings}


def assert_same_resampling(data, name, reference, **options):
    fast, plain = (
        jr.bootstrap(data, given, seed=3, n_resamples=20, **options) for given in (name, reference)
    )
    np.testing.assert_allclose(fast.estimate, plain.estimate, atol=1e-10)
    np.testing.assert_allclose(fast.replicates, plain.replicates, atol=1e-10)
    np.testing.assert_allclose(fast._run.leave_out(), plain._run.leave_out(), atol=1e-10)


@pytest.mark.parametrize("name", REFERENCES)
@pytest.mark.parametrize("design", ["rows", "clusters", "ties"])
def test_replicates_and_deletions(name, design):
    data = sample_for(name, 25, digits=0 if design == "ties" else 12)
    options = {"cluster": np.arange(25) % 9} if design == "clusters" else {}
    assert_same_resampling(data, name, REFERENCES[name], **options)


@pytest.mark.parametrize("name", ["shannon", "simpson", "richness"])
def test_quadrats(name):
    quadrats = np.random.default_rng(1).poisson(np.geomspace(0.05, 4, 12), (9, 12))
    assert_same_resampling(quadrats, name, REFERENCES[name])


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4)), min_size=1, max_size=20))
@pytest.mark.parametrize("name", ["spearman", "kendall"])
def test_rank_correlations_with_any_ties(name, pairs):
    table = np.array([(0, 1), (1, 0), *pairs])
    assert as_statistic(name)(table) == pytest.approx(REFERENCES[name](table), abs=1e-12)


def icc(table):
    groups = [part.to_numpy() for _, part in table.groupby("nest")["x"]]
    sizes, f = np.array([len(part) for part in groups]), stats.f_oneway(*groups).statistic
    return (f - 1) / (f - 1 + (sizes.sum() - sizes @ sizes / sizes.sum()) / (len(sizes) - 1))


def test_icc_keeps_copies_of_a_cluster_apart_and_takes_labels():
    table = sample_for("icc").assign(nest=np.arange(24) ** 2 // 70)
    assert_same_resampling(table, "icc", icc, cluster="nest")
    labelled = jr.analyze(table["x"], "icc", cluster=table["nest"].to_numpy(), n_resamples=99)
    assert labelled.estimate == pytest.approx(icc(table))
    blocks = [jr.jackknife(table, f, cluster="nest", n_blocks=4).values for f in ("icc", icc)]
    np.testing.assert_allclose(*blocks)


def test_loadings_keep_their_sign_when_the_largest_changes():
    table = sample_for("pca_loadings", 40)
    full = jr.bootstrap(table, "pca_loadings", n_resamples=2).estimate.to_numpy()

    def loadings(rows):
        first = np.linalg.svd(stats.zscore(rows))[2][0]
        return first * np.sign(first @ full)

    assert full.min() < 0 < full[np.abs(full).argmax()]
    assert_same_resampling(table, "pca_loadings", loadings)


def test_angles_about_north_stay_in_one_heap():
    turned = np.random.default_rng(1).normal(180, 20, 30)
    south, north = (
        jr.analyze(angles, "circular_mean", seed=1, n_resamples=999, coverage_runs=40)
        for angles in (turned, (turned + 180) % 360)
    )
    shift = north.estimate - south.estimate
    assert abs(shift) == pytest.approx(180)
    np.testing.assert_allclose(north.interval(), np.array(south.interval()) + shift)
    assert north.coverage.table()["coverage"].equals(south.coverage.table()["coverage"])


def test_text_and_codes_are_the_same_categories():
    numbers = sample_for("kappa")
    words = pd.DataFrame(np.array(["none", "mild", "bad", "dead"])[numbers.astype(int)])
    assert jr.jackknife(words, "kappa").estimate == pytest.approx(kappa(numbers))
    assert jr.jackknife(words[0], "shannon").estimate == pytest.approx(
        stats.entropy(shares(numbers[:, 0]))
    )


def test_a_resample_that_never_reaches_half_is_infinite_and_no_failure():
    table = np.c_[np.arange(1, 13), np.arange(12) < 7]
    result = jr.analyze(table, "median_survival", seed=1, n_resamples=999)
    assert np.isinf(result.bootstrap.replicates).any() and "failed_replicates" not in codes(result)
    assert result.interval().high == np.inf


def test_chao_adds_the_species_that_were_missed():
    species = np.repeat(np.arange(10), [1, 1, 1, 1, 2, 2, 5, 8, 9, 20])
    result = jr.analyze(species, "richness", n_resamples=999)
    unseen, variance = 0.98 * 16 / 4, 2 * (0.98 * 2 + 0.98**2 * (8 + 4))
    factor = np.exp(1.959964 * np.log(1 + variance / unseen**2) ** 0.5)
    assert (result.estimate, result.verdict) == (10, "caution")
    np.testing.assert_allclose(
        result.summary().loc[0, ["estimate", "low", "high"]].astype(float),
        [10 + unseen, 10 + unseen / factor, 10 + unseen * factor],
        rtol=1e-6,
    )


@pytest.mark.parametrize("counts", [[3, 4, 9], [1, 4, 9], [1, 1, 1, 9], [2, 2, 9]])
def test_chao_holds_its_estimate_without_rare_species(counts):
    species = np.repeat(np.arange(len(counts)), counts)
    row = jr.analyze(species, "richness", n_resamples=99).summary().iloc[0]
    assert len(counts) <= row.low <= row.estimate < row.high


@pytest.mark.parametrize(
    ("data", "name", "code"),
    [
        (list("abcdefgh"), "shannon", "species_or_counts"),
        ([25, 1, 1, 2, 12, 1, 3, 2, 7, 1], "simpson", "species_or_counts"),
        ([*"aaaaaabbbbccc", *"defgh"], "shannon", "many_unseen_species"),
        (np.arange(20) * 17.0, "circular_mean", "no_clear_direction"),
        ([23, 1, 2, 22, 0.5, 3], "circular_mean", "period_in_doubt"),
        ({"a": list("yynn"), "b": list("YNNY")}, "kappa", "no_shared_category"),
        (np.random.default_rng(1).normal(size=(30, 4)), "pca_loadings", "close_components"),
    ],
)
def test_doubts(data, name, code):
    result = jr.analyze(data, name, seed=1, n_resamples=99)
    assert codes(result)[code] != "note"


@pytest.mark.parametrize(
    ("data", "name", "message"),
    [
        ({"species": list("ab"), "n": [3, 4]}, "shannon", "holds text"),
        ([[1, -2], [3, 4]], "richness", "negative"),
        (([1, 2, 2], [1, 1, 2]), "shannon", "describes one sample"),
        ([1.0, 2, 3], "icc", "repeated measurements"),
        ([[5, 1], [6, 2]], "median_survival", "must be 1 where the event"),
        ([[5, 1], [6, 2]], "indirect_effect", "the cause; the mediator; the outcome"),
        ([[5, 1], [6, 2]], "pca_loadings", "three or more"),
        ([[5, 1, 2], [6, 1, 3]], "pca_loadings", "is constant"),
        ([0, 180], "circular_mean", "undefined"),
        ([0, 18], "circular_mean(0)", "period"),
    ],
)
def test_refusals(data, name, message):
    with pytest.raises(jr.InputError, match=message):
        jr.analyze(data, name)


def test_kappas_ends_lie_z_of_their_own_errors_away():
    from statsmodels.stats.inter_rater import cohens_kappa

    ratings = sample_for("kappa", 40)
    result = jr.bootstrap(ratings, "kappa", n_resamples=9)
    p = shares(ratings.ravel())
    for end, z in zip(result.interval(), (-1.959964, 1.959964), strict=True):
        expected = 40 * (end * np.diag(p) + (1 - end) * np.outer(p, p))
        assert (end - result.estimate) / cohens_kappa(expected).std_kappa == pytest.approx(z)


def test_perfect_agreement_leaves_room_for_doubt():
    low, high = jr.analyze({"a": list("yn" * 10), "b": list("yn" * 10)}, "kappa").interval()
    assert 0.6 < low < 0.8 and high == 1


def test_a_median_that_is_never_reached_says_so():
    result = jr.analyze(np.c_[np.arange(1, 21), np.arange(20) < 6], "median_survival")
    assert "is not reached, with a 95% confidence interval of at least" in result.sentence()
    assert result.verdict == "caution"


@pytest.mark.parametrize("name", ["shannon", "richness", "kappa", "median_survival", "spearman"])
def test_counts_give_the_answer_of_the_individuals(name):
    cells = sample_for(name, 12, digits=1)
    counts = np.array([1, 2, 1, *[300] * 9])
    counted = jr.analyze(cells, name, count=counts, n_resamples=199, seed=1)
    written = jr.analyze(np.repeat(cells, counts, axis=0), name, n_resamples=199, seed=1)
    ours, theirs = (r.summary().iloc[0] for r in (counted, written))
    assert ours.estimate == pytest.approx(theirs.estimate)
    assert (ours.low, ours.high) == pytest.approx((theirs.low, theirs.high), abs=0.02)
    assert counted.to_dict()["terms"][0].get("details") == written.to_dict()["terms"][0].get(
        "details"
    )
