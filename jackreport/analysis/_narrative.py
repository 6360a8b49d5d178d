"""The sentences from which methods paragraphs are made."""

from collections.abc import Mapping, Sequence
from typing import Any

from jackreport._results import Estimate, Prose, article, listed, run_on
from jackreport._rounding import counted
from jackreport._version import __version__
from jackreport.resampling import METHODS, UNNAMED_LABELS, JackknifeResult, PermutationResult, Run
from jackreport.stats import Statistic
from jackreport.streams import RSeed

Settings = Mapping[str, Any]


def what_was_estimated(
    quantity: str, statistic: Statistic, n: int, n_dropped: int, by: str | None = None
) -> Prose:
    notes = run_on([statistic.how(), *(Prose(f"@{key}") for key in statistic.sources)], "; ")
    dropped = counted(n_dropped, "incomplete observation")
    # A quantity that ends in brackets shares them with its notes.
    shares = bool(notes) and quantity.endswith(")") and " (" in quantity
    return Prose(
        "We estimated the {quantity}{notes} from {used}{each}{excluded}.",
        quantity=quantity[:-1] if shares else quantity,
        notes=Prose("; {notes})" if shares else " ({notes})", notes=notes) if notes else "",
        used=counted(n, "observation"),
        each=f", separately for each {by}" if by else "",
        excluded=f", after excluding {dropped}" if n_dropped else "",
    )


def _named(role: str, settings: Settings, lead: str) -> str:
    return "" if settings[role] == UNNAMED_LABELS else f"{lead} {settings[role]}"


def how_assessed(rows: Sequence[Estimate], run: Run, jackknifed: Prose) -> Prose:
    """The intervals and the resampling, with whichever the answer rests on coming first."""
    if any(METHODS[row.method].uses_replicates for row in rows):
        return run_on([how_resampled(run), jackknifed, which_intervals(rows, run)])
    return run_on([which_intervals(rows, run), how_resampled(run, aside=True), jackknifed])


def how_resampled(run: Run, *, aside: bool = False) -> Prose:
    problem, settings = run.problem, run.problem.settings
    within = [f"each stratum{_named('strata', settings, ' of')}"] if settings["strata"] else []
    within += ["each group"] if len(problem.data.sizes) > 1 else []
    values = {
        "assessed": "For comparison, uncertainty was also assessed"
        if aside
        else "Uncertainty was assessed",
        "count": f"{len(run.values):,}",
        "where": f" within {listed(within)}" if within else "",
    }
    clusters = settings["cluster"] and f"whole clusters{_named('cluster', settings, ' of')}"
    if run.sampler.description:
        return Prose(
            "{assessed} from {count} resamples{where} by {scheme}{clusters}.",
            scheme=run.sampler.description,
            clusters=f", keeping {clusters}" if clusters else "",
            **values,
        )
    first = problem.data.cells.arguments[0]
    wide = problem.data.paired and len(problem.data.cells.arguments) > 1
    wide |= len(first.shape) > 1 and first.shape[1] - len(problem.data.design_columns) > 1
    rows = "individuals" if "count" in settings else "whole rows" if wide else "observations"
    return Prose(
        "{assessed} with the nonparametric bootstrap (@efron1979), drawing {units} "
        "with replacement{where} to make {count} resamples.",
        units=clusters or rows,
        **values,
    )


def how_jackknifed(jack: JackknifeResult, settings: Settings) -> Prose:
    unit, sources = jack._deleted.word, "@quenouille1956; @tukey1958"
    deleted = f"each {'observation' if unit == 'row' else unit} in turn"
    ending = "gave a second measure of standard error and bias."
    if settings["variant"] == "infinitesimal":
        return Prose(f"The infinitesimal jackknife (@efron1993) {ending}")
    if settings["variant"]:
        deleted, sources = f"{deleted} and then each pair", "@efronstein1981"
    elif settings["d"]:
        deleted, sources = f"subsets of {settings['d']:,} at a time", "@shao1989"
    elif unit in ("block", "group"):
        kind = "blocks of consecutive observations" if unit == "block" else "random groups"
        count = "" if settings["by"] else f"each of {len(jack.labels):,} "
        deleted = f"{count}{kind} in turn"
    if jack._weights is not None:
        deleted, sources = f"{deleted}, weighted by size", "@busing1999"
    deleted += f" ({sources})"
    if settings["adjacent"]:
        deleted += ", and allowing for correlation between neighbouring blocks (@patterson2020)"
    return Prose(f"The jackknife, deleting {deleted}, {ending}")


def which_intervals(rows: Sequence[Estimate], run: Run | None = None) -> Prose:
    names = [METHODS[method].cited(run) for method in dict.fromkeys(row.method for row in rows)]
    level = rows[0].confidence
    one = f"{article(level)} {level} confidence interval"
    return Prose(
        "We report {what} by the {methods}{varied}.",
        what=one if len(rows) == 1 else f"{level} confidence intervals",
        methods=run_on(names, " or the "),
        varied=", as suited each estimate" if len(names) > 1 else "",
    )


def how_checked(runs: int) -> str:
    return f"Coverage was checked on {runs:,} samples simulated from the data." if runs else ""


def rearranging(test: PermutationResult, columns: Sequence[str]) -> tuple[str, str]:
    """A test's null hypothesis, and the rearranging of the data that it allows."""
    settings = test._data.problem.settings
    within = (
        f" within each stratum{_named('strata', settings, ' of')}" if settings["strata"] else ""
    )
    if test.kind == "independent":
        dealt = f"the values were pooled and dealt out to the groups again{within}"
        return "the groups did not differ", dealt
    *others, last = columns or ["the data"]
    if test.kind == "association":
        rest = others[0] if len(others) == 1 else "the other columns"
        return f"{last} were unrelated to {rest}", f"the values of {last} were shuffled{within}"
    if not others:
        return f"{last} were symmetric about 0", "the values were given plus or minus signs afresh"
    return "the columns did not differ", "the values were exchanged within each row"


def arrangements_used(test: PermutationResult) -> Prose:
    if test.exact:
        return Prose(f"all {test.n_resamples:,} arrangements")
    return Prose(f"{test.n_resamples:,} random arrangements and the observed one (@phipson2010)")


def how_tested(tests: Sequence[PermutationResult], columns: Sequence[str]) -> Prose:
    alike = len({(test.exact, test.n_resamples) for test in tests}) == 1
    return Prose(
        "For a permutation test (@pitman1937), {how}{using}; a p-value is {tail}.",
        how=rearranging(tests[0], columns)[1],
        using=Prose(", using {used}", used=arrangements_used(tests[0])) if alike else "",
        tail="twice the smaller tail" if tests[0].two_sided else "one-sided",
    )


def software_used(seed: int | RSeed | None) -> str:
    drawn = "" if seed is None else f", with random seed {seed}"
    if isinstance(seed, RSeed):
        drawn = f", with the random numbers that R draws after set.seed({seed.value})"
    return f"Calculations used jackreport {__version__}{drawn}."
