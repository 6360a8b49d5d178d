"""Works out the values in reference.json from its design, by dense algebra and no jackreport.

The recorded values came from separate Python and R programs, which were not kept; each case's
"source" says how they agreed. `python -m tests.heritability.reference` prints these.
"""

import json
from itertools import combinations
from pathlib import Path

import numpy as np
from scipy import linalg, optimize, stats

Z95 = stats.norm.ppf(0.975)


def contrasts(n):
    return linalg.null_space(np.ones((1, n)))


def reml(K, y):
    """Yang et al. (2011), as the plain likelihood of the contrasts."""
    C = contrasts(len(y))
    K, u, m = C.T @ K @ C, C.T @ y, len(y) - 1

    def profile(h):
        V = h * K + (1 - h) * np.eye(m)
        total = u @ np.linalg.solve(V, u) / m
        return -(m * np.log(2 * np.pi * total) + np.linalg.slogdet(V)[1] + m) / 2, total

    inside = optimize.minimize_scalar(
        lambda h: -profile(h)[0], bounds=(0, 1), options={"xatol": 1e-9}
    )
    h = max([0, inside.x, 1], key=lambda h: profile(h)[0])
    loglik, total = profile(h)
    signal, noise = h * total, (1 - h) * total
    W = np.linalg.inv(signal * K + noise * np.eye(m))
    covariance = np.linalg.inv([[np.trace(a @ b) / 2 for a in (W @ K, W)] for b in (W @ K, W)])
    slope = np.array([noise, -signal]) / total**2
    errors = np.sqrt([*np.diag(covariance), slope @ covariance @ slope])
    values = [h, signal, noise, loglik, *errors]
    names = ["h2", "signal", "noise", "loglik", "se_signal", "se_noise", "se_h2"]
    return dict(zip(names, values, strict=True))


def reml_delete1(K, y):
    n = len(y)
    fits = [reml(np.delete(np.delete(K, i, 0), i, 1), np.delete(y, i)) for i in range(n)]
    signal, h2 = ([fit[term] for fit in fits] for term in ("signal", "h2"))
    return {
        "signal": signal,
        "h2": h2,
        "jackknife_variance_signal": (n - 1) * np.var(signal),
        "jackknife_variance_h2": (n - 1) * np.var(h2),
        "jackknife_bias_signal": (n - 1) * (np.mean(signal) - reml(K, y)["signal"]),
    }


def eigenprism(K, y):
    """Janson, Barber & Candès (2017), by a general solver on the weights and their bound."""
    values, vectors = np.linalg.eigh(K)
    squares, m = (y @ vectors) ** 2, len(y)
    sums = {"type": "eq", "fun": lambda x: [x[1:].sum(), x[1:] @ values - 1]}
    bounds = {"type": "ineq", "fun": lambda x: x[0] - np.array([[1] * m, values**2]) @ x[1:] ** 2}
    val, *weights = optimize.minimize(
        lambda x: x[0], np.ones(m + 1) / m, constraints=[sums, bounds], tol=1e-14
    ).x
    signal, total = weights @ squares, squares.mean()
    ends = signal + np.array([-1, 1]) * Z95 * total * np.sqrt(2 * val)
    estimates = {
        "signal": signal,
        "signal_ci95": ends,
        "h2": signal / total,
        "h2_ci95": ends / total,
    }
    return {"weights": weights, "val": val, **estimates}


def dicker(X, y, m):
    """Dicker (2014)."""
    p, total = X.shape[1], y @ y / m
    signal = (np.sum((y @ X) ** 2) - p * y @ y) / (m * (m + 1))
    noise, h2 = total - signal, signal / total
    var_signal = 2 / m * ((1 + p / m) * total**2 - noise**2 + 3 * signal**2)
    var_h2 = 2 / m * (1 + p / m - (1 - h2) ** 2)
    return {
        "signal": signal,
        "noise": noise,
        "h2": h2,
        "var_signal": var_signal,
        "var_noise": 2 / m * (p / m * total**2 + noise**2 + signal**2),
        "var_h2": var_h2,
        "signal_ci95": signal + np.array([-Z95, Z95]) * np.sqrt(var_signal),
        "h2_ci95": h2 + np.array([-Z95, Z95]) * np.sqrt(var_h2),
    }


def dicker_delete12(X, y):
    n = len(y)

    def without(*rows):
        return dicker(np.delete(X, list(rows), 0), np.delete(y, list(rows)), n - len(rows))[
            "signal"
        ]

    single = [without(i) for i in range(n)]
    # Q, less the constant that centring removes.
    Q = [
        (n - 2) * without(i, j) - (n - 1) * (single[i] + single[j])
        for i, j in combinations(range(n), 2)
    ]
    variance, squares = (n - 1) * np.var(single), len(Q) * np.var(Q)
    return {
        "jackknife_variance": variance,
        "sum_sq_Q": squares,
        "corrected_n_nplus1": variance - squares / (n * (n + 1)),
        "corrected_n_nminus1": variance - squares / (n * (n - 1)),
        "corrected_u_exact": variance - squares * (n - 3) / (n * (n - 1) * (n - 2)),
    }


def worked_out(recorded):
    design = recorded["design"]
    X, y, n = np.array(design["X"]), np.array(design["y"]), design["n"]
    Z, centred, C = stats.zscore(X, ddof=1), y - y.mean(), contrasts(n)
    K = Z @ Z.T / design["p"]
    fits = {name: reml(K, np.array(design[name])) for name in ("y", "y_h2_zero", "y_h2_one")}
    return {
        "reml": {"eigenvalues": np.linalg.eigvalsh(C.T @ K @ C), **fits},
        "reml_delete1": reml_delete1(K, y),
        "eigenprism": eigenprism(C.T @ K @ C, y @ C),
        "eigenprism_null_kept": eigenprism(K, centred),
        "dicker": dicker(Z, centred, n - 1),
        "dicker_raw": dicker(X, y, n),
        "dicker_raw_delete12": dicker_delete12(X, y),
    }


if __name__ == "__main__":
    recorded = json.loads(Path(__file__).with_suffix(".json").read_text())
    print(json.dumps(worked_out(recorded), default=list))
