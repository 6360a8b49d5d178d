"""How a study was done, and how to repeat it."""

import textwrap

from jackreport._render import Markdown, join, markdown
from jackreport._rounding import counted, percent
from jackreport._version import __version__
from jackreport.analysis import JACKKNIFES, StudyResult
from jackreport.reporting import _elements as blocks
from jackreport.reporting import _provenance
from jackreport.reporting.study._definition import Definition
from jackreport.resampling import METHODS

_REFERENCES = [
    "Efron, B. & Tibshirani, R. J. (1993). *An Introduction to the Bootstrap*. Chapman & Hall.",
    "Morris, T. P., White, I. R. & Crowther, M. J. (2019). Using simulation studies to evaluate "
    "statistical methods. *Statistics in Medicine* 38, 2074–2102.",
]
_JACKKNIFE_INTERVALS = {"se": "normal", "t": "Student's t", "pseudovalue": "pseudovalue"}


def methods(result: StudyResult) -> Markdown:
    """A paragraph for a paper, with its references."""
    settings = result.settings
    cells, named = len(settings["grid"]), {k: m for k, m in settings["methods"].items() if m}
    sentences = [
        f"We simulated {counted(settings['runs'], 'data set')}"
        f"{f' in each of {cells} settings' if cells > 1 else ''}, and applied every method to the "
        "same data sets."
    ]
    if result.table()["coverage"].notna().any():
        sides = "two-sided" if settings["alternative"] == "two-sided" else "one-sided"
        sentences.append(
            f"Intervals were {sides} at the {percent(settings['level'])} level, and one that could "
            "not be computed counted as a miss."
        )
    if named:
        meanings = "; ".join(f"“{label}” is {_meaning(name)}" for label, name in named.items())
        sentences.append(f"Among the methods, {meanings} (Efron & Tibshirani 1993).")
    if any(name not in JACKKNIFES for name in named.values()):
        sentences.append(f"Each bootstrap drew {counted(settings['n_resamples'], 'resample')}.")
    sentences.append(
        "Performance is reported with its Monte Carlo standard error (Morris, White & Crowther "
        f"2019). The study used jackreport {__version__}."
    )
    cited = [markdown(entry) for entry in _REFERENCES[0 if named else 1 :]]
    return join(" ".join(sentences), blocks.bullets(cited))


def _meaning(name: str) -> str:
    if name == "auto":
        return "the bootstrap interval that jackreport recommends for each data set"
    if name in JACKKNIFES:
        resampler, interval = JACKKNIFES[name]
        return f"the {resampler}'s {_JACKKNIFE_INTERVALS[interval]} interval"
    return f"the {METHODS[name].title} bootstrap interval"


def reproduce(result: StudyResult, definition: Definition) -> Markdown:
    """The command and Python that repeat the study."""
    if not definition.arguments:
        return _provenance.reproduce(seed=result.seed)
    settings, overrides = result.settings, definition.overrides
    options = {name: settings[name] for name in ("runs", "level", "alternative", "n_resamples")}
    options["seed"] = result.seed
    if definition.path or ".py:" in overrides.get("statistic", ""):
        given = {"scenario" if k == "generate" else k: v for k, v in overrides.items()}
        lines = [
            "from jackreport.reporting.study import load\n",
            _call("definition = load", [repr(definition.path)], given),
            _call("result = jr.study", ["**definition.arguments"], options),
        ]
    else:
        lines = ["", _call("result = jr.study", [], definition.arguments | options)]
    return _provenance.reproduce(
        seed=result.seed,
        files=[definition.path] if definition.path else [],
        python="\n".join(["import jackreport as jr", *lines, "result.table()"]),
    )


def _call(function: str, first: list[str], options: dict[str, object]) -> str:
    arguments = [*first, *(f"{name}={value!r}" for name, value in options.items())]
    if len(line := f"{function}({', '.join(arguments)})") <= 76:
        return line
    return f"{function}(\n" + textwrap.indent(",\n".join(arguments), "    ") + ",\n)"
