"""The short script that an R user would write for a report's analysis, around `boot`."""

import re
import textwrap
from dataclasses import dataclass
from typing import Any

import numpy as np

from jackreport._errors import InputError
from jackreport._options import spelled
from jackreport._results import Prose, listed, run_on
from jackreport.analysis import BlockResult, Comparison, Fit, Inputs
from jackreport.r._intervals_in_r import by_a_test
from jackreport.r._script_data import literal, loading, names_in_r, vector
from jackreport.r._shown import inputs_of, shown_by
from jackreport.resampling import OrdinarySampler, Run, why_not
from jackreport.stats import INDEX_NAMES, LeastSquares, Regression, Statistic
from jackreport.streams import RSeed

_TYPES = {"normal_bc": "norm", "basic": "basic", "percentile": "perc", "bca_regression": "bca"}
_MOST_FOR_BCA = 1000  # rows; beyond that, boot.ci's regression takes minutes
_OF_TSBOOT = {
    "moving": 'sim = "fixed", endcorr = FALSE',
    "circular": 'sim = "fixed"',
    "stationary": 'sim = "geom"',
}
_IN_FORMULA = re.compile(
    r"\s*(_column_\d+_|[A-Za-z][\w.]*\s*\(|\d+\.?\d*|\*\*|[-+*/:~()])", re.ASCII
)
_IN_BOTH = ("factor", "I", "log", "log2", "log10", "log1p", "exp", "sqrt", "abs", "sin", "cos")
_FUNCTIONS = {name: name for name in _IN_BOTH} | {"C": "factor", "ln": "log"}


@dataclass(frozen=True)
class Script:
    source: str
    export: str | None  # Python to run first, for data that R cannot read as they are
    about: Prose  # how its numbers relate to the report's


def script_for(result: Any, r_statistic: str | None = None) -> Script:
    """Raises an InputError with the reason, where R has no short equivalent."""
    inputs, result = inputs_of(result), result._together if isinstance(result, Fit) else result
    if inputs is None or inputs.is_edited or getattr(inputs, "trials", None):
        raise InputError("The rows that it resamples are not those of a file.")
    rows = result._estimates
    pairs: list[tuple[str, str]] = []
    if isinstance(result, Comparison):
        inputs, pairs = _of_comparison(result)
        rows = rows[: len(result._contrasts)]
    roles = {role: getattr(inputs, role) for role in ("by", "between", "strata", "cluster")}
    if any(getattr(result, "settings", {}).get(role, name) != name for role, name in roles.items()):
        raise InputError("The report's own code changed the design.")
    runs = [shown.run for shown in shown_by(result) if shown.run]
    runs = runs[-1:] if isinstance(result, BlockResult) else runs[: len(rows)]
    if any(run.problem.is_unwritten for run in runs):
        raise InputError("It counts too many individuals for boot to draw them one by one.")
    (lines, export), writer = loading(inputs), _Writer(inputs, runs, rows, r_statistic)
    order = list(inputs.frame[inputs.between].dropna().unique()) if inputs.between else []
    body = writer.lines("pair" if pairs[1:] else vector(pairs[0] if pairs else order))
    if pairs[1:]:
        body = _loop("pair", f"list({', '.join(map(vector, pairs))})", "every_group", body)
        body.insert(0, "every_group <- d")
    if inputs.by:
        groups = result._layout.levels if pairs else result.groups
        body = _loop("group", vector(groups), "groups[[group]]", body)
        body.insert(0, f"groups <- split(d, d${writer.names[inputs.by]})")
    source = "\n".join(["library(boot)", *lines, "", *writer.definitions, *body])
    return Script(source, export, writer.about())


def _of_comparison(result: Comparison) -> tuple[Inputs, list[tuple[str, str]]]:
    """As an estimate's inputs, with each pair of groups."""
    read, (outcome, *others) = result._inputs, result._layout.outcomes
    pairs = list(dict.fromkeys((one.first, one.second) for one in result._contrasts))
    if others or read.subject or not (read.between or (read.request.paired and not pairs[1:])):
        raise InputError("One is given for a column of values and one of groups, or for pairs.")
    columns = tuple(read.columns) if read.between else pairs[0]
    roles = (read.factor, read.between, read.strata, read.cluster)
    return Inputs(read.request, read.data, read.frame, columns, outcome.effect, *roles), pairs


def _loop(name: str, values: str, table: str, body: list[str]) -> list[str]:
    inside = [textwrap.indent(line, "  ") for line in (f"d <- {table}", f"print({name})", *body)]
    return [f"for ({name} in {values}) {{", *inside, "}"]


class _Writer:
    def __init__(self, inputs: Inputs, runs: list[Run], rows: Any, r_statistic: str | None) -> None:
        self.inputs, self.runs, self.rows = inputs, runs, rows
        self.run, self.problem = runs[0], runs[0].problem
        self.names, self.r_statistic = names_in_r(inputs.frame), r_statistic
        self.cluster = inputs.cluster if self.problem.units.clustered else None
        is_model = isinstance(self.problem.statistic, Regression)
        self.fixes_predictors = is_model and self.run.sampler.yields == "data"
        self.definitions: list[str] = []  # what every group shares
        self.steps: list[str] = []
        self.types = [name for name in _TYPES if all(_has(run, name) for run in runs)]
        self.tested: set[str] = set()

    def lines(self, order: str) -> list[str]:
        """`order` is R source for the groups that are compared."""
        row, many = self.rows[0], len(self.run.terms) > 1
        level = row.level if row.alternative == "two-sided" else abs(2 * row.level - 1)
        strata = self._strata(order)
        self._resample(self._statistic(), strata)
        self.steps.append("print(b)")
        if row.alternative != "two-sided":
            end = "upper" if (row.alternative == "less") == (row.level > 0.5) else "lower"
            self.steps.append(f"# Each interval's {end} end is the {row.confidence} limit.")
        conf, types = literal(round(level, 12)), vector(_TYPES[name] for name in self.types)
        ci = f"print(boot.ci(b, conf = {conf}, type = {types}{', index = k' if many else ''}))"
        self.steps.append(f"for (k in seq_along(b$t0)) {ci}" if many else ci)
        is_constant = any(run.term(0).usable and run.term(0).constant for run in self.runs)
        for method in (
            []
            if many or (is_constant and len(self.runs) > 1)
            else dict.fromkeys(row.method for row in self.rows)
        ):
            if test := by_a_test(method, self.problem, self._samples(""), conf):
                self.steps.append(f"print({test})")
                self.tested.add(method)
        return self.steps

    def about(self) -> Prose:
        sampler = self.run.sampler
        drawn = Prose(
            "R draws other resamples, so its numbers differ from this report's by Monte Carlo "
            "error."
        )
        if type(sampler) is OrdinarySampler and isinstance(sampler.stream.seed, RSeed):
            asked = [spelled("convention", "boot")]
            asked += [spelled("methods", ["bca_regression"])] * ("bca_regression" in self.types)
            drawn = Prose(
                "R draws the same resamples, so it gives the numbers in this report for the "
                "estimate, its bias and its standard error. boot.ci has its own rules for "
                "quantiles and for BCa's influence values, which move the ends a little; a report "
                "made with {asked} follows them.",
                asked=listed(asked),
            )
        elif type(sampler) is OrdinarySampler and self.inputs.request.report != "blocks":
            drawn = run_on([drawn, f"With {spelled('r_seed', 1)}, a report draws R's."])
        elif self.fixes_predictors:
            drawn = Prose(
                "It gives the same estimates. But it draws whole rows, where this report keeps the "
                "predictors as they are and draws new responses, so its intervals differ."
            )
        if any(np.isnan(run.values).any() for run in self.runs):
            drawn = run_on([drawn, "It may keep resamples that were left out here as failures."])
        given = {*self.types, *self.tested, "bca" if "bca_regression" in self.types else ""}
        absent = dict.fromkeys(r.method_title for r in self.rows if r.method not in given)
        lacks = absent and f"It does not give the recommended {listed(absent)} interval."
        return run_on(
            ["This script needs only the boot package, which comes with R.", drawn, lacks]
        )

    def _samples(self, rows: str) -> list[str]:
        columns = [f"d${self.names[name]}" for name in self.inputs.columns]
        if not self.inputs.between:
            return [f"{column}{rows}" for column in columns]
        group, count = f"d${self.names[self.inputs.between]}", len(self.problem.data.sizes)
        return [f"{columns[0]}[{group} == levels({group})[{k + 1}]]" for k in range(count)]

    def _statistic(self) -> str:
        """Defines the statistic, and gives its call on the rows `i`."""
        statistic, columns = self.problem.statistic, [self.names[c] for c in self.inputs.columns]
        if isinstance(statistic, Regression):
            return self._model(statistic)
        source = _source(statistic, self.r_statistic)
        self.definitions.append(f"statistic <- {source}")
        if self.inputs.between:
            values = f"d${columns[0]}[i]" if len(columns) == 1 else f"d[i, {vector(columns)}]"
            samples = f"split({values}, d${self.names[self.inputs.between]}[i])"
            each = statistic.shape == "column"
            return (
                f"sapply({samples}, statistic)"
                if each
                else f"do.call(statistic, unname({samples}))"
            )
        if statistic.shape == "column" and len(columns) > 1:
            return f"sapply(d[i, {vector(columns)}], statistic)"
        required = _required_arguments(source) if statistic.shape is None else []
        whole = f"d${columns[0]}" if len(columns) == 1 else f"d[{vector(columns)}]"
        if len(required) == 2 and required[1] in INDEX_NAMES:
            return f"statistic({whole}, i)"
        if len(required) == 1 and len(columns) > 1:
            return f"statistic({whole}[i, ])"
        return f"statistic({', '.join(self._samples('[i]'))})"

    def _model(self, model: Regression) -> str:
        form = getattr(self.problem.evaluator, "in_r", None)
        family = form and re.search(r"family = (\w+\(.*?\))", form.plain)
        design = self.problem.evaluator.design  # type: ignore[attr-defined]
        plain = {"Intercept": "1"} | {column: f"d${r}[i]" for column, r in self.names.items()}
        if form and not family and {design.response, *design.terms} <= plain.keys():  # a curve
            self.definitions.append(f"statistic <- {form.plain}")
            given = ", ".join(plain[name] for name in (design.response, *design.terms))
            return f"setNames(statistic({given}), {vector(self.problem.evaluator.terms)})"
        if not (family or isinstance(model, LeastSquares)):
            raise InputError("Its model is no plain curve, nor a linear, binomial or Poisson one.")
        formula, words = design.formula, []
        if _IN_FORMULA.sub("", formula.code).strip():
            raise InputError("Its formula has parts that R writes differently.")
        for word in _IN_FORMULA.findall(formula.code):
            if (column := formula.column(word)) is not None:
                word = self.names[column]
            elif word[0].isalpha():
                if (function := word.rstrip("( ").removeprefix("np.")) not in _FUNCTIONS:
                    raise InputError("Its formula has parts that R writes differently.")
                word = f"{_FUNCTIONS[function]}("
            words.append({"**": "^"}.get(word, f" {word} " if word in "~+-*/" else word))
        response = f"d${self.names[formula.columns[0]]}"
        if family and design.success is not None:
            self.steps.append(f"{response} <- factor({response})")
        if family:
            self.steps.append(f"fit <- glm({''.join(words)}, {family[1]}, d, x = TRUE)")
            return "coef(glm.fit(fit$x[i, , drop = FALSE], fit$y[i], family = fit$family))"
        self.steps.append(f"fit <- lm({''.join(words)}, d, x = TRUE, y = TRUE)")
        return "coef(lm.fit(fit$x[i, , drop = FALSE], fit$y[i]))"

    def _strata(self, order: str) -> str | None:
        inputs, problem, keys = self.inputs, self.problem, []
        if inputs.between:
            group = f"d${self.names[inputs.between]}"
            self.steps.append(f"{group} <- factor({group}, levels = {order})")
            self.steps.append(f"d <- d[order({group}, na.last = NA), ]")
            pairs = set(zip(problem.stratum_of_row, problem.data.sample_of_row, strict=True))
            # Clusters that hold rows of several samples are drawn whole.
            keys += [group] if len(dict(pairs)) == len(pairs) else []
        if inputs.strata:
            labels = f"d${self.names[inputs.strata]}"
            keys.append(f'factor({labels}, sort(unique({labels}), method = "radix"))')
        crossed = f"interaction({', '.join(keys)}, lex.order = TRUE, drop = TRUE)"
        return crossed if len(keys) > 1 else keys[0] if keys else None

    def _resample(self, call: str, strata: str | None) -> None:
        sampler, units = self.run.sampler, "d"
        function = f"function(d, i) {call}"
        if self.cluster:
            key = f"d${self.names[self.cluster]}"
            key = f"paste({strata}, {key})" if strata else key
            self.steps.append(f"rows <- split(seq_len(nrow(d)), factor({key}, unique({key})))")
            units, function = "rows", f"function(rows, j) {{\n  i <- unlist(rows[j])\n  {call}\n}}"
            strata = strata and f"{strata}[sapply(rows, min)]"
        total, seed = len(self.run.values), sampler.stream.seed
        seed = seed.value if isinstance(seed, RSeed) else seed
        self.steps += [f"theta <- {function}", f"set.seed({seed if abs(seed) < 2**31 else 1})"]
        if (sampler.name == "iid" and not sampler.options) or self.fixes_predictors:
            within = f", strata = {strata}" if strata else ""
            self.steps.append(f"b <- boot({units}, theta, R = {total}{within})")
        elif sampler.name in _OF_TSBOOT and not strata:
            blocks = f"l = {sampler.options['block_size']:g}, {_OF_TSBOOT[sampler.name]}"
            each = f"seq_len(NROW({units})), function(i) theta({units}, i)"
            self.steps.append(f"b <- tsboot({each}, R = {total},\n  {blocks})")
        else:
            raise InputError(f"It uses {sampler.description}, not the ordinary bootstrap.")


def _has(run: Run, method: str) -> bool:
    """Whether boot.ci gives this interval, and soon."""
    if method != "bca_regression":
        return True
    if why_not(method, run) or run.problem.units.count > _MOST_FOR_BCA:
        return False
    return all(term.usable and np.isfinite(term.bias_correction("boot")) for term in run.terms)


def _source(statistic: Statistic, r_statistic: str | None) -> str:
    form = statistic.in_r
    if form is None and not r_statistic:
        raise InputError(
            f'R has no version of its statistic, "{statistic.name}".',
            f"Give one with {spelled('r_statistic')}.",
        )
    if form and (form.align or form.by_cluster):
        raise InputError("Its statistic needs more than the resampled rows.")
    if form and statistic.shape:
        return form.plain
    own = (form.plain if form else str(r_statistic)).strip()
    return own if own.startswith("function") and "\n" not in own else f"local({{\n{own}\n}})"


def _required_arguments(source: str) -> list[str]:
    """Of the last function that starts a line, or is assigned at the start of one."""
    found = re.findall(
        r"^(?:[\w.]+ *(?:<-|=) *)?(?:function|\\) *\(([^)]*)\)", source, re.MULTILINE
    )
    names = [name.strip() for name in found[-1].split(",")] if found else []
    return [name for name in names if re.fullmatch(r"[A-Za-z][\w.]*", name)]
