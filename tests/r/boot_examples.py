"""boot_examples.R in Python. Each entry of CASES has the name of its twin there."""

import json
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import statsmodels.api as sm
import statsmodels.formula.api as smf
from scipy import optimize, signal, special
from statsmodels.tsa.stattools import levinson_durbin

from jackreport import r

RECORDED = json.loads(Path(__file__).with_name("recorded_boot.json").read_text())
city, grav, nuke, air, lynx, mammals, nodal = map(pd.DataFrame, RECORDED["tables"].values())
log_lynx = np.log(lynx["count"].to_numpy())
later = (grav.series == 8).to_numpy().astype(int)
FOUR = ["norm", "basic", "perc", "stud"]


def ratio(d, w):
    return d.x @ w / (d.u @ w)


def difference(d, f):
    means = np.bincount(later, d * f) / np.bincount(later, f)
    return means[0] - means[1], f @ (d - means[later]) ** 2 / (f.sum() - 2)


def welch(d, w):
    means = np.bincount(later, d * w)
    return means[1] - means[0], w @ ((d - means[later]) ** 2 / np.bincount(later)[later])


def city_boot(R=999):
    return r.boot(city, ratio, R, stype="w")


def grav_boot():
    return r.boot(grav.g.to_numpy(), difference, 999, stype="f", strata=grav.series)


def air_boot():
    return r.boot(air.hours.to_numpy(), lambda d, i: (d[i].mean(), d[i].var() / len(i)), 999)


def nuclear():
    fit = smf.ols("np.log(cost) ~ date + np.log(cap) + ne + ct + np.log(Q('cum.n')) + pt", nuke)
    x, fit = fit.exog, fit.fit()
    errors = fit.resid.to_numpy() / np.sqrt(1 - fit.get_influence().hat_matrix_diag)
    fitted, coefficients = fit.fittedvalues.to_numpy(), fit.params.to_numpy()

    def predict(e, i, j, new):
        beta = np.linalg.lstsq(x, fitted + e[i])[0]
        return beta, new @ (beta - coefficients) - e[j]

    new = np.array([1, 73, np.log(886), 0, 0, np.log(11), 1])
    b = r.boot(errors - errors.mean(), predict, 999, m=1, new=new)
    return [b, np.mean(b.t[:, 7] ** 2), np.sort(b.t[:, 7])[[974, 24]], b.pred_i.sum()]


def gamma_boot():
    def shape(d):
        gap = np.log(d.mean()) - np.log(d).mean()
        root = optimize.brentq(lambda k: np.log(k) - special.digamma(k) - gap, 0.01, 100)
        return d.mean(), root

    hours = air.hours.to_numpy()
    return r.boot(
        hours, shape, 999, "parametric", mle=hours.mean(), ran_gen=lambda d, m: r.rexp(12, 1 / m)
    )


def air_intervals():
    b = air_boot()
    logs = {"t0": np.log(b.t0[0]), "t": np.log(b.t[:, 0])}
    variances = {"var_t0": b.t0[1] / b.t0[0] ** 2, "var_t": b.t[:, 1] / b.t[:, 0] ** 2}
    options = [{}, {"h": np.log, "hdot": lambda x: 1 / x}, logs | variances]
    return [r.boot_ci(b, type=FOUR, **option) for option in options]


def grav_influence():
    b = r.boot(grav.g.to_numpy(), welch, 499, stype="w", strata=grav.series)
    return r.empinf(b, t=(b.t[:, 0] - b.t0[0]) / np.sqrt(b.t[:, 1]))


def autoregression(s, most):
    """Yule-Walker coefficients, of the order with the lowest AIC."""
    *_, variances, phi = levinson_durbin(s, most)
    order = np.argmin(len(s) * np.log([s.var(), *variances[1:]]) + 2 * np.arange(most + 1))
    return phi[1 : order + 1, order]


def order_and_series(s):
    return len(autoregression(s, 25)), s.mean(), s


def from_residuals(sim):
    polynomial = np.r_[1, -autoregression(log_lynx, 20)]
    order = len(polynomial) - 1
    residuals = signal.lfilter(polynomial, 1, log_lynx - log_lynx.mean())[order:]
    burn_in = order + int(np.ceil(-6 / np.log(np.abs(np.roots(polynomial)).max())))

    def arima_sim(e, n, polynomial):
        if sim == "model":
            shocks = np.r_[r.sample(e, burn_in, True), r.sample(e, n, True)]
        else:
            shocks = np.r_[r.rnorm(burn_in), e]
        return log_lynx.mean() + signal.lfilter([1], polynomial, shocks)[burn_in:]

    options = {"n_sim": 114, "orig_t": False, "ran_gen": arima_sim, "ran_args": polynomial}
    return r.tsboot(residuals - residuals.mean(), order_and_series, 99, 20, sim, **options)


def mammal_folds():
    fit = smf.glm("np.log(brain) ~ np.log(body)", mammals).fit()
    return [r.cv_glm(mammals, fit).delta, r.cv_glm(mammals, fit, K=6).delta]


def nodal_folds():
    fit = smf.glm("r ~ stage + xray + acid", nodal, family=sm.families.Binomial()).fit()
    return [r.cv_glm(nodal, fit, lambda y, p: np.mean(abs(y - p) > 0.5), K).delta for K in (53, 11)]


x = np.sqrt([3, 1, 41, 15, 9, 26, 5, 35, 8])
g, pairs = list("babbacaba"), [2, 1, 2, 2, 1, 2, 1, 1, 1]
FORMS = {
    "i": lambda d, i: np.log(d[i].mean()),
    "f": lambda d, f: np.log(d @ f / f.sum()),
    "w": lambda d, w: np.log(d @ w),
}
OPTIONS = {
    "ordinary": {},
    "balanced": {"sim": "balanced"},
    "permutation": {"sim": "permutation"},
    "simple": {"simple": True},
    "weights": {"weights": [1, 2, 1, 0, 3, 2, 2, 1, 5]},
    "m": {"m": 2},
}


def by_place(values):
    return np.ravel(values, order="F") @ np.arange(1, np.size(values) + 1)


def placed(d, i, j=None):
    return by_place(d[i]), 0 if j is None else by_place(d[j]), r.runif(1)


def influences(stype):
    n = 8 if stype == "w" else 9
    b = r.boot(x[:n], FORMS[stype], 300, stype=stype, strata=pairs[:n])
    return [
        *(r.empinf(b, type=kind) for kind in (None, "jack", "pos")),
        r.boot_ci(b, [0.8, 0.9999]),
    ]


def scales():
    b = air_boot()
    options = [
        {},
        {"h": np.log, "hdot": lambda x: 1 / x, "hinv": np.exp},
        {"h": lambda x: 1 / x, "hdot": lambda x: -1 / x**2},
        {"var_t0": 900, "h": np.sqrt, "hdot": lambda x: 0.5 / np.sqrt(x)},
        {"index": 1},
        {"L": np.arange(12) - 4},
        {"type": ["norm", "bca"], "t0": np.log(b.t0[0]), "t": np.log(b.t[:, 0])},
    ]
    return [r.boot_ci(b, **option) for option in options]


def failures():
    def sometimes(d, i):
        return [np.nan] * 2 if i[0] == 1 else [d[i].mean(), r.var(d[i]) * (i[1] != 2)]

    return [b := r.boot(x, sometimes, 400), r.boot_ci(b)]


def blocks():
    run = partial(r.tsboot, statistic=lambda s: (by_place(s), r.runif(1)), R=5)
    return [
        run(x, l=4, sim="fixed", endcorr=False),
        run(x, l=9, sim="fixed", n_sim=20),
        run(x, l=2.5, sim="geom", endcorr=False, n_sim=30),
        run(x, l=1, sim="geom"),
        run(np.column_stack([x, np.arange(1, 10)]), l=2, sim="fixed"),
        r.boot_ci(r.tsboot(lynx["count"], np.mean, 200, 8, "fixed")),
    ]


def folds():
    fit = smf.logit("r ~ stage + xray + acid", nodal).fit(disp=False)
    counts = smf.poisson("x ~ np.log(u)", city, offset=np.log(city.u) / 2).fit(disp=False)
    shares = smf.glm("x + u ~ u", city, family=sm.families.Binomial()).fit()
    found = [r.cv_glm(nodal, fit, K=K) for K in (2, 7, 12, 20, 40)]
    others = [r.cv_glm(city, counts, K=3).delta, r.cv_glm(city, shares, K=5).delta]
    return [[[one.K, one.delta] for one in found], others]


CASES = {
    "help: boot, city": city_boot,
    "help: boot, gravity": grav_boot,
    "help: boot, nuclear": nuclear,
    "help: boot, aircondit": gamma_boot,
    "help: boot.ci, city": lambda: r.boot_ci(
        city_boot(), [0.9, 0.95], ["norm", "basic", "perc", "bca"]
    ),
    "help: boot.ci, gravity": lambda: r.boot_ci(grav_boot(), type=["stud", "norm"]),
    "help: boot.ci, aircondit": air_intervals,
    "help: empinf, city": lambda: [
        r.empinf(data=city, statistic=ratio),
        r.empinf(city_boot(499), type="reg"),
    ],
    "help: empinf, gravity": grav_influence,
    "help: tsboot, fixed": lambda: r.tsboot(log_lynx, order_and_series, 99, 20, "fixed"),
    "help: tsboot, geom": lambda: r.tsboot(log_lynx, order_and_series, 99, 20, "geom"),
    "help: tsboot, blackened fixed": lambda: from_residuals("fixed"),
    "help: tsboot, blackened geom": lambda: from_residuals("geom"),
    "help: tsboot, model": lambda: from_residuals("model"),
    "help: cv.glm, mammals": mammal_folds,
    "help: cv.glm, nodal": nodal_folds,
    **{
        f"{name} in {count}": partial(r.boot, x, placed, 7, strata=strata, **options)
        for name, options in OPTIONS.items()
        for count, strata in {1: None, 3: g}.items()
    },
    "m by stratum": lambda: r.boot(x, placed, 7, strata=g, m=[2, 0, 1]),
    "levels": lambda: r.boot(x, placed, 7, strata=pd.Categorical(g, list("bac"))),
    **{f"influence {stype}": partial(influences, stype) for stype in FORMS},
    "scales": scales,
    "given t": lambda: r.boot_ci(b := city_boot(), t0=np.log(b.t0), t=np.log(b.t[:, 0])),
    "failures": failures,
    "balanced BCa": lambda: r.boot_ci(r.boot(x, FORMS["i"], 200, "balanced", strata=pairs)),
    "blocks": blocks,
    "folds": folds,
}


def numbers(found):
    if isinstance(found, list):
        return np.concatenate([numbers(part) for part in found])
    if not hasattr(found, "call"):
        return np.ravel(found, order="F")
    if "t" not in found:
        return numbers([value for name, value in found.items() if name != "call"])
    sums = np.arange(1, found.R + 1) @ np.nan_to_num(found.t)
    return numbers([*([] if found.t0 is None else [found.t0[:10]]), found.t[:2, :10], sums])


def run(name):
    r.set_seed(1)
    return numbers([CASES[name](), r.runif(1)])
