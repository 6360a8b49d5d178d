"""The designs that labs have: clusters, series, leverage, triplicates, rare events, real columns.

`hard_cases()` gives those on which the rule was chosen, and `hard_cases(held_out=True)` others of
the same kinds, with other sizes and distributions.
"""

import subprocess
from functools import cache, partial

import numpy as np
import pandas as pd
from scipy import signal, special, stats

import jackreport as jr
from benchmarks._coverage_cases import Case

# Each has mean 0 and variance 1.
ERRORS = {
    "normal": lambda rng, n: rng.normal(size=n),
    "heavy-tailed": lambda rng, n: rng.standard_t(5, n) * 0.6**0.5,
    "skewed": lambda rng, n: (rng.gamma(4, size=n) - 4) / 2,
}
PAIRED = {"paired": True}


def hard_cases(held_out=False):
    families = (clusters, series, regression, small_samples, boundaries, biased, real_columns)
    return [case for family in families for case in family(held_out)]


def _normal_scores(count):
    return special.ndtri((np.arange(count) + 0.5) / count)


def _plain(draw):
    return lambda rng: (draw(rng), {})


def _clustered(count, spread, icc, treated, errors, rng):
    """The clusters' sizes are lognormal quantiles, and average 15 rows."""
    sizes = np.exp(spread * _normal_scores(count))
    labels = np.repeat(
        np.arange(count), np.maximum(2, np.round(15 * sizes / sizes.mean())).astype(int)
    )
    draw = ERRORS[errors]
    y = icc**0.5 * draw(rng, count)[labels] + (1 - icc) ** 0.5 * draw(rng, len(labels))
    if not treated:
        return y, {"cluster": labels}
    return (1.0 * (rng.permutation(count) < treated)[labels], y), {"cluster": labels, **PAIRED}


def own_mean(y):
    return y.sum() / len(y)


def own_effect(treated, y):
    return y @ treated / treated.sum() - y @ (1 - treated) / (1 - treated).sum()


def clusters(held_out):
    designs = [(count, spread, 0.3, "normal") for count in (6, 10, 20) for spread in (0, 1.2)]
    designs += [(10, 1.2, 0.1, "normal"), (10, 1.2, 0.5, "normal")]
    rare = [(20, 0, 1), (20, 0, 2), (20, 0, 3), (20, 1.2, 5)]
    if held_out:
        designs = [(8, 0.8, 0.2, "heavy-tailed"), (8, 0, 0.6, "skewed"), (14, 1, 0.4, "skewed")]
        designs += [
            (12, 0.4, 0.7, "normal"),
            (30, 1.4, 0.2, "heavy-tailed"),
            (50, 1, 0.3, "normal"),
        ]
        rare = [(12, 0, 2), (30, 0.8, 4)]
    case = partial(
        Case, "clusters", truth=0, rival="satterthwaite", least=0.93, first_rule_runs=400
    )
    for count, spread, icc, errors in designs:
        name = f"{count} {'unequal' if spread else 'equal'} clusters, ICC {icc}, {errors}"
        draw = partial(_clustered, count, spread, icc)
        yield case(f"mean of {name}", partial(draw, 0, errors), "mean")
        yield case(f"treatment on {name}", partial(draw, count // 2, errors), "slope")
        if held_out and count in (8, 14) and spread:
            yield case(f"own mean of {name}", partial(draw, 0, errors), own_mean, resamples=499)
            half = partial(draw, count // 2, errors)
            yield case(f"own effect on {name}", half, own_effect, resamples=499)
    for count, spread, treated in rare:
        name = f"treatment on {treated} of {count} {'unequal' if spread else 'equal'} clusters"
        yield case(name, partial(_clustered, count, spread, 0.3, treated, "normal"), "slope")


def _series(n, phi, noise, errors, trend, rng):
    y = signal.lfilter([1], [1, -phi], ERRORS[errors](rng, n + 200))[200:] * (1 - phi**2) ** 0.5
    y += noise * rng.normal(size=n)
    data = pd.DataFrame({"y": y, "x": np.arange(n) / n}) if trend else y
    return data, {"scheme": "stationary"}


def series(held_out):
    means = [(n, phi, 0, "normal") for phi in (0.5, 0.8) for n in (50, 100, 300)]
    means += [(100, 0.8, 1, "normal")]
    trends = [(50, 0.5, 0, "normal"), (50, 0.8, 0, "normal"), (100, 0.8, 0, "normal")]
    if held_out:
        means = [(30, 0.6, 0, "skewed"), (70, 0.9, 0, "heavy-tailed"), (80, 0, 0, "normal")]
        means += [(150, 0.3, 0, "skewed"), (1000, 0.9, 0, "normal"), (60, 0.7, 0.7, "normal")]
        means += [(200, 0.85, 1, "heavy-tailed")]
        trends = [(35, 0.7, 0, "heavy-tailed"), (200, 0.6, 0, "skewed"), (120, 0.7, 0.7, "normal")]
    for trend, designs in enumerate([means, trends]):
        for n, phi, noise, errors in designs:
            yield Case(
                "series",
                f"{'trend' if trend else 'mean'} of AR(1) {phi}{' with noise' if noise else ''}, "
                f"{errors}, {n}",
                partial(_series, n, phi, noise, errors, trend),
                "y ~ x" if trend else "mean",
                truth=0,
                rival="autoregressive",
                least=0.89 if noise else 0.92,
                resamples=199,  # the formulas need none
                first_rule_runs=400,
            )


def _leverage(n, spread, power, errors, rng):
    x = rng.lognormal(0, spread, n)
    return (x, x + x**power * ERRORS[errors](rng, n)), PAIRED


def _dummy(n, ones, errors, rng):
    x = 1.0 * (np.arange(n) < ones)
    return (x, x + ERRORS[errors](rng, n)), PAIRED


def _glm(kind, n, intercept, slope, binary, rng):
    """The counts are overdispersed."""
    x = np.arange(n) % 2.0 if binary else rng.normal(size=n)
    line = intercept + slope * x
    if kind == "poisson":
        y = rng.poisson(np.exp(line) * rng.exponential(size=n))
    else:
        y = rng.random(n) < special.expit(line)
    return pd.DataFrame({"y": 1.0 * y, "x": x}), {}


def regression(held_out):
    lines = [(n, 1, power, "normal") for n in (15, 30) for power in (0, 0.5, 1)]
    dummies = [(30, 3, "normal")]
    models = [("logit", 40, 0, 1, False), ("logit", 100, -2, 1, False)]
    models += [("logit", 60, -2.5, 1.5, True), ("poisson", 30, 1, 0.5, False)]
    if held_out:
        lines = [(12, 0.6, 1, "heavy-tailed"), (22, 1.2, 0.5, "skewed"), (60, 1, 0.7, "normal")]
        lines += [(45, 0.8, 1, "heavy-tailed")]
        dummies = [(20, 2, "normal"), (50, 4, "heavy-tailed"), (200, 6, "normal")]
        models = [("logit", 25, -0.5, 0.8, False), ("logit", 120, -2.8, 1, True)]
    case = partial(
        Case, "regression", statistic="slope", truth=1, rival="satterthwaite", least=0.92
    )
    for n, spread, power, errors in lines:
        name = f"slope, lognormal({spread}) x, {errors} scatter x^{power}, {n}"
        yield case(name, partial(_leverage, n, spread, power, errors))
    for n, ones, errors in dummies:
        yield case(f"dummy on {ones} of {n} rows, {errors}", partial(_dummy, n, ones, errors))
    for kind, n, intercept, slope, binary in models:
        yield Case(
            "models",
            f"{kind}, intercept {intercept}, {'binary' if binary else 'normal'} x, {n}",
            partial(_glm, kind, n, intercept, slope, binary),
            jr.stats.model("y ~ x", kind),
            slope,
            "profile_likelihood" if kind == "logit" else "satterthwaite",
            resamples=199,
            first_rule_runs=400,
        )


def _normal_groups(m, n, sd, shift):
    return _plain(lambda rng: (rng.normal(shift, sd, m), rng.normal(size=n)))


def _lognormal_groups(m, n, sd):
    return _plain(lambda rng: (2 * rng.lognormal(0, sd, m), rng.lognormal(0, sd, n)))


def _pairs(n, errors):
    return lambda rng: ((ERRORS[errors](rng, n) + 1, ERRORS[errors](rng, n)), PAIRED)


def small_samples(held_out):
    sizes, skew, sd, d = [(n, n) for n in (3, 4, 5, 6)], 0.5, 3, 1
    if held_out:
        sizes, skew, sd, d = [(3, 5), (6, 4), (8, 7)], 0.3, 0.5, 2
    case = partial(Case, "small samples")
    for m, n in sizes:
        most, both = 1.15 if m <= 6 else None, f"{m} and {n}"
        normal = _plain(lambda rng, m=m: rng.normal(size=m))
        yield case(f"mean, normal, {m}", normal, "mean", 0, "student", longest=most)
        skewed = _plain(lambda rng, m=m: rng.lognormal(0, skew, m))
        yield case(f"mean, lognormal({skew}), {m}", skewed, "mean", np.exp(skew**2 / 2), "student")
        for ratio in (1, sd):
            name, draw = f"difference, SDs {ratio}:1, {both}", _normal_groups(m, n, ratio, 1)
            yield case(name, draw, "mean_difference", 1, "welch", longest=most)
        draw = _lognormal_groups(m, n, 0.6 if held_out else 0.4)
        yield case(f"ratio of means, lognormal, {both}", draw, "mean_ratio", 2, "log_t")
        draw = _normal_groups(m, n, 1, d)
        yield case(f"Cohen's d of {d}, {both}", draw, "cohens_d", d, "noncentral_t", least=0.93)
        if held_out:
            draw = _lognormal_groups(m, n, 0.8)
            yield case(f"fold change, lognormal, {both}", draw, "fold_change", 2, "log_t")
    m, n = (5, 20) if held_out else (3, 12)
    name, draw = f"difference, SDs 2:1, {m} and {n}", _normal_groups(m, n, 2, 1)
    yield case(name, draw, "mean_difference", 1, "welch", longest=1.15)
    if held_out:
        for n, errors in [(5, "normal"), (10, "heavy-tailed"), (14, "skewed")]:
            name = f"paired difference, {errors}, {n}"
            yield case(name, _pairs(n, errors), "mean_difference", 1, "student")
        for n in (5, 9):
            name, draw = f"Cohen's d of 1, {n} pairs", _pairs(n, "normal")
            yield case(name, draw, "cohens_d", 1, "bca", least=0.93)
            draw = _pairs(n, "normal")
            yield case(f"correlation of 0, normal, {n}", draw, "correlation", 0, normal_theory)
        for n in (12, 20):
            name, draw = f"Hedges' g of 0.5, {n} and {n}", _normal_groups(n, n, 1, 0.5)
            yield case(name, draw, "hedges_g", 0.5, "noncentral_t", least=0.93)


def _coins(n, *chances):
    return _plain(lambda rng: tuple(1.0 * (rng.random(n) < chance) for chance in chances))


def boundaries(held_out):
    shares = [(10, 0.2), (20, 0.05), (30, 0.1), (50, 0.02), (100, 0.02), (200, 0.02)]
    risks, counts = [(20, 0.15, 0.05), (50, 0.08, 0.02), (10, 0.5, 0.2)], (15, 40)
    areas = [(10, 10, 0.95), (20, 20, 0.95), (30, 30, 0.98)]
    if held_out:
        shares, risks, counts = [(8, 0.9), (35, 0.03), (150, 0.01)], [(15, 0.1, 0.3)], (25,)
        areas = [(7, 15, 0.9), (12, 12, 0.99), (25, 40, 0.75)]
    case = partial(Case, "boundaries")
    for n, p in shares:
        yield case(f"proportion of {p}, {n}", _coins(n, p), "proportion", p, "wilson", least=0.92)
    for n, p, q in risks:
        name, draw = f"difference of proportions {p} and {q}, {n}", _coins(n, p, q)
        yield case(name, draw, "mean_difference", p - q, "newcombe", least=0.92)
    for n in counts:
        draw = _plain(lambda rng, n=n: (rng.random(n) < 0.3) * (rng.geometric(1 / 6, n) - 1.0))
        yield case(f"mean of counts that are mostly 0, {n}", draw, "mean", 1.5, "student")
    for m, n, area in areas:
        draw = _normal_groups(m, n, 1, 2**0.5 * special.ndtri(area))
        yield case(f"AUC of {area}, {m} and {n}", draw, "auc", area, "auc_score", least=0.92)


def own_shannon(species):
    shares = np.bincount(species) / len(species)
    return special.entr(shares).sum()


def own_r_squared(table):
    centred = table - table.mean(axis=0)
    products = centred.T @ centred
    return products[0, 1:] @ np.linalg.solve(products[1:, 1:], products[0, 1:]) / products[0, 0]


def _with_r_squared(n, predictors, share, rng):
    table = rng.normal(size=(n, predictors + 1))
    table[:, 0] += table[:, 1] * (share / (1 - share)) ** 0.5
    return table, {}


def biased(held_out):
    communities = [(12, 40, 0.7), (35, 150, 1.3)] if held_out else [(20, 50, 1), (60, 100, 1)]
    case = partial(Case, "bias", rival="corrected_t", resamples=199, first_rule_runs=400)
    communities += [(8, 90, 1)] if held_out else []
    for species, n, spread in communities:
        shares = special.softmax(spread * _normal_scores(species))
        draw = _plain(lambda rng, n=n, shares=shares: rng.choice(len(shares), n, p=shares))
        name, truth = f"{species} species, {n}", stats.entropy(shares)
        yield case(f"own Shannon index, {name}", draw, own_shannon, truth, least=0.92)
        yield case(f"richness, {name}", draw, "richness", species, counted=False)
        if held_out:
            yield case(f"Shannon index, {name}", draw, "shannon", truth, least=0.92)
            yield case(f"Simpson index, {name}", draw, "simpson", 1 - shares @ shares)
    for n, predictors, share in [(45, 6, 0.3)] if held_out else [(30, 5, 0.1), (30, 3, 0.5)]:
        name = f"own R² of {share}, {predictors} predictors, {n}"
        draw = partial(_with_r_squared, n, predictors, share)
        yield case(name, draw, own_r_squared, share, counted=False)


@cache
def _population(source):
    """Complete rows of "example:name$column,column", or of a table of R's."""
    table, columns = source.split("$")
    if table == "fair":
        from statsmodels.datasets import fair

        frame = fair.load_pandas().data
    elif table.startswith("example:"):
        frame = jr.read_table(table)
    else:
        code = f"write.csv(data.frame({table}), row.names = FALSE)"
        with subprocess.Popen(["Rscript", "-e", code], stdout=subprocess.PIPE) as r:
            frame = pd.read_csv(r.stdout)
    return frame[columns.split(",")].dropna().to_numpy(float)


def _sampled(source, n, rng):
    rows = _population(source)
    return tuple(rows[rng.integers(len(rows), size=n)].T), PAIRED


def exact_ranks(data):
    """The shortest pair of order statistics that keeps 95% for a median."""
    ordered = np.sort(data[0])
    rank = int(stats.binom.ppf(0.025, len(ordered), 0.5))
    return ordered[rank - 1], ordered[-rank]


def bonett(data):
    """For a standard deviation (Bonett 2006)."""
    (x,), z = data, special.ndtri(0.975)
    n, ordered = len(x), np.sort(x)
    cut, factor = int(n / (2 * np.sqrt(n - 4))), n / (n - z)
    kurtosis = np.mean((x - ordered[cut:-cut].mean()) ** 4) / x.var() ** 2
    reach = z * factor * np.sqrt((kurtosis - (n - 3) / n) / (n - 1))
    return np.sqrt(factor * x.var(ddof=1) * np.exp([-reach, reach]))


def normal_theory(data):
    """Fisher's z, for a correlation."""
    reach = special.ndtri(0.975) / np.sqrt(len(data[0]) - 3)
    return np.tanh(np.arctanh(np.corrcoef(data)[0, 1]) + np.array([-reach, reach]))


def real_columns(held_out):
    """Each column or pair stands for a population, and is sampled with replacement."""
    columns = [
        "example:randhie$mdvis",
        "fair$affairs",
        "example:engel$foodexp",
        "MASS::Boston$crim",
    ]
    columns += ["MASS::birthwt$bwt", "faithful$eruptions", "airquality$Ozone", "rivers$rivers"]
    pairs = ["example:engel$income,foodexp", "MASS::Boston$lstat,medv", "quakes$mag,stations"]
    pairs += ["faithful$eruptions,waiting", "MASS::birthwt$lwt,bwt", "example:randhie$mdvis,disea"]
    if held_out:
        columns = ["example:strikes$duration", "example:nile$volume", "quakes$depth"]
        pairs = [
            "airquality$Ozone,Temp",
            "MASS::Cars93$Price,Horsepower",
            "iris$Sepal.Width,Petal.Width",
        ]
    case = partial(Case, "real columns")
    for source in columns + pairs:
        rows, label = _population(source), source.split(":")[-1]
        for n in (14, 35) if held_out else (10, 20, 50):
            draw, name = partial(_sampled, source, n), f"of {label}, {n}"
            if source in pairs:
                truth = np.corrcoef(rows.T)[0, 1]
                yield case(f"correlation {name}", draw, "correlation", truth, normal_theory)
            else:
                yield case(f"mean {name}", draw, "mean", rows.mean(), "student")
                yield case(f"median {name}", draw, "median", np.median(rows), exact_ranks)
                yield case(f"SD {name}", draw, "sd", rows.std(), bonett, counted=False)
