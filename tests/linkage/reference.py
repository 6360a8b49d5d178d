"""Works out the values in reference.json from its pedigrees, by dense algebra and no jackreport.

The recorded values came from separate Python and R programs, which were not kept; each case's
"source" says how they agreed. `python -m tests.linkage.reference` prints these.
"""

import json
from functools import cache
from pathlib import Path

import numpy as np
from scipy import optimize


def matrices(pedigree):
    """A and Δ7, by following genes up to the founders. Person i has the genes 2i and 2i + 1."""
    parents = [
        each for pair in zip(pedigree["father"], pedigree["mother"], strict=True) for each in pair
    ]
    parent_of, people = dict(enumerate(parents, 2)), pedigree["id"]

    @cache
    def chance(*genes):
        if len(genes) == 4 and (genes[0] == genes[1] or genes[2] == genes[3]):
            return 0.0
        latest = max((gene for gene in genes if parent_of[gene]), default=None)
        if latest is None:
            return float(set(genes[: len(genes) // 2]) == set(genes[len(genes) // 2 :]))
        sources = 2 * parent_of[latest], 2 * parent_of[latest] + 1
        return sum(chance(*(s if gene == latest else gene for gene in genes)) for s in sources) / 2

    def additive(i, j):
        return sum(chance(2 * i + a, 2 * j + b) for a in (0, 1) for b in (0, 1)) / 2

    A = np.array([[additive(i, j) for j in people] for i in people])
    delta7 = [[chance(2 * i, 2 * i + 1, 2 * j, 2 * j + 1) for j in people] for i in people]
    return {"A": A, "inbreeding": np.diag(A) - 1, "delta7": np.array(delta7)}


def fit(parts, y):
    """Maximum likelihood with one mean and no component below 0."""

    def at(components):
        V = sum(size * part for size, part in zip(components, parts.values(), strict=True))
        W = np.linalg.inv(V)
        mean = W.sum(axis=0) @ y / W.sum()
        e = W @ (y - mean)
        loglik = -(len(y) * np.log(2 * np.pi) + np.linalg.slogdet(V)[1] + e @ (y - mean)) / 2
        return loglik, np.array([e @ M @ e - np.vdot(W, M) for M in parts.values()]) / 2, mean

    best = optimize.minimize(
        lambda components: [-value for value in at(components)[:2]],
        np.full(len(parts), y.var() / len(parts)),
        jac=True,
        bounds=[(1e-3 if letter == "E" else 0, None) for letter in parts],
        options={"ftol": 0, "gtol": 1e-8},
    ).x
    loglik, _, mean = at(best)
    return {**dict(zip(parts, best, strict=True)), "mean": mean, "loglik": loglik}


def fits(parts, y, models):
    found = {model: fit({letter: parts[letter] for letter in model}, y) for model in models}
    for model in (model for model in models if "Q" in model):
        null = model.replace("Q", "")
        gain = found[model]["loglik"] - found[null]["loglik"]
        found[f"lod_{model}_vs_{null}"] = gain / np.log(10)
    return found


def delete1(parts, y, columns):
    def estimates(kept):
        found = fit({letter: parts[letter][np.ix_(kept, kept)] for letter in "AQE"}, y[kept])
        return [found[column] for column in columns]

    n, everyone = len(y), np.arange(len(y))
    left = np.array([estimates(np.delete(everyone, i)) for i in everyone])
    return {
        "estimates": left,
        "jackknife_se": np.sqrt((n - 1) * left.var(axis=0)),
        "jackknife_bias": (n - 1) * (left.mean(axis=0) - estimates(everyone)),
    }


def worked_out(recorded):
    sixty = recorded["pedigree60"]
    expected, labels = matrices(sixty), np.array(sixty["alleles"])
    ibd = (labels[:, None, :, None] == labels[None, :, None, :]).sum(axis=(2, 3)) / 2
    parts = {"A": expected["A"], "D": expected["delta7"], "Q": ibd, "E": np.eye(len(ibd))}
    y = np.array(sixty["trait"])
    return {
        "pedigree12": matrices(recorded["pedigree12"]),
        "pedigree60": {
            **expected,
            "ibd": ibd,
            "fits": fits(parts, y, ["E", "AE", "AQE", "ADE", "ADQE"]),
            "fits_boundary": fits(parts, np.array(sixty["trait_boundary"]), ["AE", "AQE"]),
        },
        "pedigree60_delete1": delete1(parts, y, recorded["pedigree60_delete1"]["columns"]),
    }


if __name__ == "__main__":
    recorded = json.loads(Path(__file__).with_suffix(".json").read_text())
    print(json.dumps(worked_out(recorded), default=list))
