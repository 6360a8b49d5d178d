"""An R script that repeats the analysis of a file, using only the `boot` package."""

from dataclasses import dataclass

from jackreport._errors import InputError
from jackreport._options import spelled
from jackreport.analysis import FileAnalysis, load_statistic, takes_table
from jackreport.r import _job, _script_intervals
from jackreport.r._comparisons import count_without_spread
from jackreport.r._script_data import indented, loading, vector
from jackreport.r._script_steps import Steps
from jackreport.resampling import OrdinarySampler, Run, natural_range
from jackreport.stats import LeastSquares, RForm


@dataclass(frozen=True)
class Script:
    source: str
    export: str | None  # Python to run first, for data that R cannot read as they are
    methods: tuple[str, ...]  # the intervals that it computes


def script_for(result: FileAnalysis, r_statistic: str | None = None) -> Script:
    """Raises an InputError with the reason, where R has no short equivalent."""
    inputs, settings = result.inputs, result.analysis.settings
    runs = [part.bootstrap._run for part in result.analysis.groups.values()]
    if type(runs[0].sampler) is not OrdinarySampler:
        raise InputError(f"It uses {runs[0].sampler.description}, not the ordinary bootstrap.")
    form, names = _form_and_names(result, runs[0], r_statistic)
    methods = _methods(result, runs, form)
    lines, export = loading(inputs, names)
    if inputs.between:
        lines += [
            f"d$sample <- match(d$sample, {vector(settings['between_order'])})",
            "d <- d[order(d$sample, na.last = NA), ]",
        ]
    lines += ["", f"statistic <- {form.plain}"]
    if "bca" in methods and _job.reweighs(runs[0].problem):
        lines.append(f"weighted <- {form.weighted}")
    if "studentized" in methods:
        lines.append(f"influence <- {form.influence}")
    lines += [_script_intervals.quantile_rule(settings["convention"]), ""]
    lines += [f"{text}\n" for name, text in _script_intervals.FUNCTIONS.items() if name in methods]
    body = Steps(result, runs[0], list(names), methods).lines()
    if inputs.by:
        body = [
            "groups <- split(d, d$group)",
            f"for (group in {vector(result.analysis.groups)}) {{",
            *indented(["d <- groups[[group]]", "print(group)", *body]),
            "}",
        ]
    return Script("\n".join(["library(boot)", *lines, *body]), export, methods)


def _form_and_names(
    result: FileAnalysis, run: Run, r_statistic: str | None
) -> tuple[RForm, dict[str, str]]:
    """The statistic in R, and R's names for the columns that it takes."""
    statistic, columns = run.problem.statistic, list(result.inputs.columns)
    form = statistic.in_r
    if isinstance(statistic, LeastSquares):
        design = statistic.design(run.problem.data.arguments[0])
        columns = [design.response, *design.terms[1:]]
        plain = set(columns) <= set(result.inputs.columns) and design.has_intercept
        if not plain or design.offset is not None:
            raise InputError("Its formula is more than a sum of numeric columns.")
        assert form is not None
        return form, {f"x{k}" if k else "y": column for k, column in enumerate(columns)}
    if result.inputs.request.formula:
        raise InputError("Its model is not least squares.")
    if form is None and not r_statistic:
        raise InputError(
            f'R has no version of its statistic, "{statistic.name}".',
            f"Give one with {spelled('r_statistic')}.",
        )
    if form is None and len(columns) > 1 and _takes_table(result):
        raise InputError("Its statistic takes a table.")
    short = ["x", "y"] if len(columns) < 3 else [f"x{k + 1}" for k in range(len(columns))]
    own = str(r_statistic).strip()
    own = own if own.startswith("function") and "\n" not in own else f"local({{\n{own}\n}})"
    return form or RForm(own), dict(zip(short, columns, strict=False))


def _takes_table(result: FileAnalysis) -> bool:
    inputs = result.inputs
    function = load_statistic(str(inputs.request.statistic))
    return bool(inputs.between) or takes_table(function, inputs.columns)


def _methods(result: FileAnalysis, runs: list[Run], form: RForm) -> tuple[str, ...]:
    shown = [
        name
        for name in _script_intervals.FORMULAS
        if name in set(result.analysis.table()["method"])
    ]
    problem = runs[0].problem
    if any(run.groups_deletions for run in runs) or (_job.reweighs(problem) and not form.weighted):
        shown = [name for name in shown if name not in ("bca", "stretched")]
    if "stretched" in shown and len({natural_range(t) for run in runs for t in run.terms}) > 1:
        shown.remove("stretched")
    if "studentized" in shown:
        spreadless = any(count_without_spread(term) for run in runs for term in run.terms)
        if form.influence is None or problem.units.clustered or spreadless:
            shown.remove("studentized")
    return tuple(shown)
