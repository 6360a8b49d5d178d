"""The live cross-check: R repeats the analysis that a result shows."""

from pathlib import Path
from typing import Any

from jackreport._errors import DependencyError, InputError
from jackreport._r_process import RSession
from jackreport._results import Answer, listed, unwarned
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
    """Run an analysis here and in R, and compare each number.

    Parameters
    ----------
    data, statistic
        As in `jr.analyze`.
    seed : int or RSeed
        Both languages draw as R does after `set.seed(seed)`.
    r_statistic : str, optional
        The source of an R function to match a callable `statistic`. It gets a vector, matrix or
        data frame for each argument, with numbers as doubles. Copies of a cluster keep their label.
    n_resamples, level, paired, strata, cluster, missing
        As in `jr.analyze`.
    timeout : float
        R is stopped if a step takes this many seconds.

    Returns
    -------
    CrossCheck

    Notes
    -----
    These notes hold for a report's `--crosscheck` too.

    R's `boot` checks every replicate, the standard error, the bias, the jackknife influence, and
    the intervals of `boot.ci`, with both kinds of BCa. Base R checks the numbers as reported: the
    jackknife of rows, clusters or blocks; the normal, percentile, basic, expanded, BC, BCa and
    studentized intervals; and those of `t.test` and `prop.test`. For one sample, R's `bootstrap`
    checks every replicate, the jackknife, BCa, bootstrap-t with and without `VS`, and ABC.

    Least squares, curves, and binomial and Poisson models without weights or an offset have their
    own R versions, which are given the model's design matrix.

    Under R's seed and the ordinary bootstrap, R draws the resamples itself, up to 10⁸ draws.
    Otherwise it is given ours, up to 10⁷ draws, and plain `boot.ci`'s BCa and the `bootstrap`
    package are left out. Replicates beyond that limit, or from simulated data, are taken as they
    are, and only the intervals made from them are checked.

    The jackknife is checked up to 20,000 deletions. Nested intervals use 199 outer and 12 inner
    resamples. ABC is checked for smooth built-in statistics on up to 5,000 rows, with `epsilon`
    the larger of 0.001 and n/10,000.

    Two numbers agree if they differ by at most 10⁻⁹ standard errors (10⁻⁵ for ABC's ends), plus an
    allowance for rounding of `16 · gain · ε · (|value| + se · √n · κ)`. Here ε is 2.2 × 10⁻¹⁶, and
    κ is the most standard deviations that any value lies from 0. The gain is how much a formula
    magnifies rounding: 1 for a replicate, √n for the jackknife's standard error and the
    acceleration, n for its bias, and 1/step² for ABC. For an end that lies t standard errors out,
    it is multiplied by 1 + t². A fit found by iteration is allowed a further 10⁻⁵ · gain standard
    errors.

    The allowance is too wide to judge by, and the comparison inconclusive, if it passes 0.01
    standard errors for numbers that agree, or 0.1 for numbers that do not. Ties explain a
    difference in BCa only if R's own count of them gives R's ends.

    Examples
    --------
    >>> import jackreport as jr
    >>> food = jr.read_table("example:engel")["foodexp"]
    >>> jr.crosscheck(food, "mean", n_resamples=299).passed
    True
    """
    if r_statistic is not None and not isinstance(r_statistic, str):
        raise InputError(f"r_statistic must be R source, as text, not {r_statistic!r:.60}.")
    design = {"paired": paired, "strata": strata, "cluster": cluster, "missing": missing}
    seed = seed if isinstance(seed, RSeed) else RSeed(seed)
    with unwarned():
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
