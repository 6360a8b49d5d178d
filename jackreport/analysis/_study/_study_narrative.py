"""A study's methods paragraph."""

from typing import Any

from jackreport._results import Prose, run_on
from jackreport._rounding import counted, percent
from jackreport.analysis._narrative import software_used
from jackreport.analysis._study._study_plan import JACKKNIFES
from jackreport.resampling import AUTO, AUTO_V1, METHODS

_JACKKNIFE_INTERVALS = {"se": "normal", "t": "Student's t", "pseudovalue": "pseudovalue"}


def study_methods(settings: dict[str, Any], has_intervals: bool) -> Prose:
    cells, named = len(settings["grid"]), {k: m for k, m in settings["methods"].items() if m}
    sentences: list[Prose | str] = [
        f"We simulated {counted(settings['runs'], 'data set')}"
        f"{f' in each of {cells} settings' if cells > 1 else ''}, and applied every method to the "
        "same data sets."
    ]
    if has_intervals:
        sides = "two-sided" if settings["alternative"] == "two-sided" else "one-sided"
        sentences.append(
            f"Intervals were {sides} at the {percent(settings['level'])} level, and one that could "
            "not be computed counted as a miss."
        )
    if named:
        meanings = run_on(
            (
                Prose(
                    "“{label}” is {it}", label=k, it=_meaning(settings["rule"] if m == AUTO else m)
                )
                for k, m in named.items()
            ),
            "; ",
        )
        sentences.append(Prose("Among the methods, {meanings}.", meanings=meanings))
    if any(name not in JACKKNIFES for name in named.values()):
        sentences.append(f"Each bootstrap drew {counted(settings['n_resamples'], 'resample')}.")
    sentences.append(Prose("Performance is reported with its Monte Carlo error (@morris2019)."))
    return run_on([*sentences, software_used(None)])


def _meaning(name: str) -> Prose:
    if name == AUTO_V1:
        return Prose("the interval that jackreport's first release recommended for each data set")
    if name == AUTO:
        return Prose("the interval that jackreport recommends for each data set")
    if name in JACKKNIFES:
        resampler, interval = JACKKNIFES[name]
        return Prose(f"the {resampler}'s {_JACKKNIFE_INTERVALS[interval]} interval (@tukey1958)")
    return Prose("the {method}", method=METHODS[name].cited())
