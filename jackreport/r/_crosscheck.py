"""The live cross-check: R repeats the analysis that a result shows."""

import warnings
from pathlib import Path
from typing import Any

from jackreport._errors import DependencyError, InputError, JackreportWarning
from jackreport._r_process import RSession
from jackreport._results import Answer, listed
from jackreport.analysis import BlockResult, Case, analyze
from jackreport.r._check_result import CrossCheck
from jackreport.r._repeat import Repeat
from jackreport.r._shown import inputs_of, shown_by
from jackreport.streams import RSeed

RESAMPLES = 1999


def crosscheck(
    data: Any,
    statistic: Any,
    *,
    seed: int | RSeed = 1,
    r_statistic: str | None = None,
    n_resamples: int = RESAMPLES,
    level: float = 0.95,
    paired: bool = False,
    strata: Any = None,
    cluster: Any = None,
    missing: str = "raise",
    timeout: float = 300,
) -> CrossCheck:
    """Run the analysis here and in R's `boot` and `bootstrap` packages, and compare each number.

    Both draw as R does after `set.seed(seed)`. A callable needs `r_statistic`, the source of an R
    function that takes the same arguments. R is stopped if a step takes `timeout` seconds.
    """
    if r_statistic is not None and not isinstance(r_statistic, str):
        raise InputError(f"r_statistic must be R source, as text, not {r_statistic!r:.60}.")
    design = {"paired": paired, "strata": strata, "cluster": cluster, "missing": missing}
    seed = seed if isinstance(seed, RSeed) else RSeed(seed)
    with warnings.catch_warnings(action="ignore", category=JackreportWarning):
        result = analyze(data, statistic, seed=seed, n_resamples=n_resamples, level=level, **design)
    with session_for_checks(timeout) as session:
        return check(session, result, r_statistic)


def session_for_checks(timeout: float = 300) -> RSession:
    return RSession(timeout, Path(__file__).with_name("_checks.R"))


def check(
    session: RSession, result: Answer, r_statistic: str | None = None, advice: str = ""
) -> CrossCheck:
    """`advice` is what to say if the two disagree."""
    versions, settings = session.versions(), getattr(result, "settings", {})
    if not versions["boot"]:
        raise DependencyError(
            "Nothing could be compared: R's boot package is not installed.",
            'In R, run install.packages("boot").',
        )
    repeat = Repeat(session, versions, settings, r_statistic, spread=inputs_of(result) is not None)
    for shown in shown_by(result):
        repeat.add(shown)
    if not repeat.rows:
        raise InputError("R has no counterpart to this analysis.", " ".join(repeat.skipped))
    skipped = [*repeat.left_out(result._estimates), *repeat.skipped, *_beyond_resampling(result)]
    return CrossCheck(result, repeat.rows, skipped, advice, versions=versions, **_about(result))


def not_run(result: Answer, why: str) -> CrossCheck:
    return CrossCheck(result, [], [why], versions={}, **_about(result))


def _about(result: Answer) -> dict[str, Any]:
    run = next((shown.run for shown in shown_by(result) if shown.run), None)
    return {
        "seed": run and run.sampler.stream.seed,
        "level": result._estimates[0].level,
        "n_resamples": len(run.values) if run else 0,
        "_stream": run and run.sampler.stream.to_dict(),
        "data": getattr(inputs_of(result), "data", None),
    }


def _beyond_resampling(result: Answer) -> list[str]:
    rows = result._estimates
    left = [f"{f.group}: {f.message}" for f in result.findings if f.code == "group_skipped"]
    if isinstance(result, BlockResult):
        return [*left, "The choice of block length, and the scan of other lengths."]
    if derived := dict.fromkeys(row.quantity for row in rows if not isinstance(row, Case)):
        left.append(f"What is derived from the parameters: the {listed(derived)}.")
    if result._kind != "estimate":
        left.append("The report's tests, and whatever else is not in the table of comparisons.")
    elif any(isinstance(row, Case) and row.part.permutation for row in rows):
        left.append("The permutation test.")
    if (coverage := getattr(result, "coverage", None)) and coverage.runs:
        left.append("The simulation of coverage.")
    return left
