"""Simulate one case. Runs are kept on disk, and used again while a spot check repeats them."""

import hashlib
import os
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from jackreport import InputError
from jackreport.intervals import tail_probabilities
from jackreport.resampling import (
    RULES,
    confidence_points,
    method_named,
    prepare,
    reported_estimate,
    resample,
)

CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache"), "jackreport-coverage")
TAILS = tail_probabilities(0.95, "two-sided")
_SPOT_CHECKS = 25
_ENDS = [f"{who} {end}" for who in (*RULES, "rival") for end in ("low", "high")]


def _fingerprint(text):
    return hashlib.sha256(text.encode()).hexdigest()[:15]


def drawn(case, seed, number):
    """The data of one run, its keywords, and a seed for its resamples."""
    rng = np.random.default_rng([seed, int(_fingerprint(case.name), 16), number])
    return *case.draw(rng), int(rng.integers(2**62))


def bootstrapped(case, seed, number):
    """The data of one run, and the term that is judged."""
    data, options, seed = drawn(case, seed, number)
    design = {name: value for name, value in options.items() if name != "scheme"}
    problem = prepare(data, case.statistic, **design)
    return data, resample(problem, case.resamples, seed, options.get("scheme"), 1).terms[-1]


def _one_run(case, seed, number):
    """Data that are refused, such as a logit's with separated outcomes, count as a miss."""
    try:
        data, term = bootstrapped(case, seed, number)
    except InputError:
        return ["refused", False, *np.full(len(_ENDS), np.nan)]
    rules = RULES if number < case.first_rule_runs else RULES[:1]
    methods = [method_named(rule, term, TAILS) for rule in rules]
    ours = {*methods, *([] if callable(case.rival) else [case.rival])}
    ends = {method: confidence_points(term, method, TAILS)[0] for method in ours}
    rival = case.rival(data) if callable(case.rival) else ends[case.rival]
    (low, high), (least, most) = ends[methods[0]], term.run.problem.statistic.bounds
    slack = term.tolerance if term.usable else 0
    holds = low - slack <= reported_estimate(term, methods[0]) <= high + slack
    strays = not (holds and least <= low and high <= most and np.isfinite(high - low))
    first = ends[methods[1]] if len(methods) > 1 else (np.nan, np.nan)
    return [methods[0], strays, low, high, *first, *rival]


def _records(case, seed, numbers):
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        rows = [_one_run(case, seed, number) for number in numbers]
    return pd.DataFrame(rows, index=numbers, columns=["method", "strays", *_ENDS])


def simulate(case, runs, seed, fresh=False):
    """By run: the method that `auto` chose, whether it strayed, and each interval's ends."""
    path = CACHE / f"{_fingerprint(f'{case.family} {case.name} {seed}')}.csv"
    kept = pd.read_csv(path, index_col=0) if path.exists() and not fresh else None
    if kept is not None and not _repeats(case, seed, kept[:runs]):
        kept = None
    done = 0 if kept is None else len(kept)
    if done < runs:
        kept = pd.concat([kept, _records(case, seed, range(done, runs))])
        CACHE.mkdir(parents=True, exist_ok=True)
        kept.to_csv(path)
    return kept[:runs]


def _repeats(case, seed, kept):
    """Whether evenly spaced runs, and some of each method and kind, come out as before."""
    kinds = kept.groupby(["method", "strays"]).head(3).index
    numbers = sorted({*kept.index[:: max(1, len(kept) // _SPOT_CHECKS)], *kinds})
    again, before = _records(case, seed, numbers), kept.loc[numbers]
    same = np.allclose(again[_ENDS], before[_ENDS], rtol=1e-9, atol=0, equal_nan=True)
    return same and (again[["method", "strays"]] == before[["method", "strays"]]).all(axis=None)
