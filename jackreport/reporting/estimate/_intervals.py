"""Standard errors and bias from both resamplers, and every interval side by side."""

import math
import re
from typing import Any

from jackreport import plots
from jackreport._render import Markdown, join, markdown
from jackreport._rounding import significant, to_uncertainty
from jackreport.analysis import (
    Case,
    CoverageCheck,
    capitalized,
    confidence,
    method_title,
    no_effect,
    quantity,
)
from jackreport.plots import label_axes, label_panels, rows_height
from jackreport.reporting import _elements as blocks
from jackreport.reporting.estimate._run import Results
from jackreport.resampling import METHODS

_SIDE_BY_SIDE = 3
_UNFIT_JACKKNIFE = {"jackknife_unsuitable", "flat_jackknife", "failed_deletions"}
_JACKKNIFE_MEANINGS = {
    "se": "the normal interval, with the jackknife's standard error",
    "t": "the same, widened for few rows or blocks",
    "pseudovalue": "centred on the estimate after the jackknife's correction for bias",
}


def estimates(results: Results) -> Markdown:
    """The estimate, with each resampler's standard error and bias."""
    cases = results.cases
    opening = markdown(
        "The *standard error* is how far the estimate would typically move if the study were "
        "repeated; the *bias* is how far it tends to be off in one direction. @tbl-estimates "
        "measures both in two ways. The bootstrap recomputes the estimate on {count:,} resamples "
        "of the data, and the jackknife recomputes it with each {unit} left out in turn.",
        count=results.inputs.request.resamples,
        unit=cases[0].part.jackknife._deleted.word,
    )
    caption = "Standard errors (SE) and bias."
    if results.single:
        caption = "Standard errors and bias. The corrected value is the estimate less the bias."
    if any(map(_jackknife_unfit, cases)):
        caption += " The jackknife's figures marked † cannot be trusted here; see the findings."
    columns = _one_estimate(cases[0]) if results.single else _many_estimates(cases)
    return join(opening, blocks.table(columns, caption, label="tbl-estimates"), _adjacent(results))


def _jackknife_unfit(case: Case) -> bool:
    found = case.part.findings
    return any(f.code in _UNFIT_JACKKNIFE and f.term in (None, case.term) for f in found)


def _mark(case: Case) -> str:
    return " †" * _jackknife_unfit(case)


def _one_estimate(case: Case) -> dict[str, list[Any]]:
    both = (case.part.bootstrap, case.part.jackknife)
    return {
        "": ["Bootstrap", case.part.jackknife._name + _mark(case)],
        "Estimate": [case.rounded(case.estimate)] * 2,
        "Standard error": [case.rounded(case.of(found.se)) for found in both],
        "Bias": [case.rounded(case.of(found.bias)) for found in both],
        "Corrected": [case.rounded(case.estimate - case.of(found.bias)) for found in both],
    }


def _many_estimates(cases: list[Case]) -> dict[str, list[Any]]:
    columns = {
        "": [case.label for case in cases],
        "Estimate": [case.rounded(case.estimate) for case in cases],
    }
    for resampler in ("bootstrap", "jackknife"):
        for field, heading in (("se", "SE"), ("bias", "bias")):
            columns[f"{resampler.capitalize()} {heading}"] = [
                case.rounded(case.of(getattr(getattr(case.part, resampler), field)))
                + (_mark(case) if resampler == "jackknife" else "")
                for case in cases
            ]
    return columns


def _adjacent(results: Results) -> str | None:
    jack, case = results.cases[0].part.jackknife, results.cases[0]
    if not results.single or jack.rho is None or math.isnan(jack.rho):
        return None
    allows = "allows" if case.of(jack.adjusted) else "does not allow"
    return (
        f"Neighbouring blocks have a correlation of ρ = {significant(jack.rho, 2)}, and the "
        f"jackknife's standard error {allows} for it."
    )


def intervals(results: Results) -> Markdown:
    """Every interval in a table and a forest plot, with a line on each method."""
    cases = results.detailed
    shown = {method for case in cases for method in case.intervals()["method"]}
    methods = [method for method in (*METHODS, *_JACKKNIFE_MEANINGS) if method in shown]
    opening = markdown(
        "The method behind each confidence interval is meant to capture the true "
        "value in {share} of repeated studies. Methods differ in how well they keep that promise, "
        "so @tbl-intervals and @fig-intervals set them side by side. Where they agree, the choice "
        "hardly matters.",
        share=confidence(results).removeprefix("one-sided "),
    )
    tables = [_one_table(results, methods)] if results.single else _tables(results, methods)
    return join(
        opening,
        _only_some(results),
        tables,
        results.coverage and _check(results.coverage),
        _forest(results, methods),
        _glossary(methods),
    )


def _check(check: CoverageCheck) -> Markdown:
    before, *asking = re.split(
        r"set coverage_runs=(\d+) in a report[^.]*\.check_coverage", check.note
    )
    text = "**Coverage check.** " * bool(check.runs) + "{before}"
    if not asking:
        return markdown(text, before=before)
    text += f" give `--coverage-runs {asking[0]}`{{after}}"
    return markdown(text, before=before.rstrip(), after=asking[1])


def _only_some(results: Results) -> str | None:
    if len(results.detailed) == len(results.cases):
        return None
    return (
        f"From here on, tables and figures show the first {len(results.detailed)} of the "
        f"{len(results.cases):,} estimates. The JSON file beside this report holds them all."
    )


def _name(case: Case, method: str) -> str:
    is_jackknife = method_title(method).startswith("jackknife")
    return capitalized(method_title(method)) + (_mark(case) if is_jackknife else "")


def _one_table(results: Results, methods: list[str]) -> Markdown:
    (case,), side = results.cases, results.inputs.request.alternative
    table = case.intervals().set_index("method").reindex(methods).reset_index()
    columns: dict[str, Any] = {"Method": [_name(case, method) for method in table["method"]]}
    ends = {"less": ["high"], "greater": ["low"]}.get(side, ["low", "high"])
    for end in ends:
        columns["Lower" if end == "low" else "Upper"] = map(case.rounded, table[end])
    if covered := results.covered(case):
        columns["Coverage"] = [covered.get(method) for method in table["method"]]
    errors = zip(*(table[f"{end}_mc_error"] for end in ends), strict=True)
    columns["MC error"] = [_monte_carlo(case, pair) for pair in errors]
    caption = (
        f"{capitalized(confidence(results))} confidence intervals for the {case.quantity}; the "
        "recommended one is in bold. "
        + "Coverage is how often the method succeeded in the check below. "
        * bool(covered)
        + "The Monte Carlo (MC) error is how far another seed would "
        f"typically move {'each' if len(ends) == 2 else 'the'} end."
    )
    caption += " † Not to be trusted here." * _jackknife_unfit(case)
    best = list(table.index[table["recommended"]])
    return blocks.table(columns, caption, label="tbl-intervals", bold_rows=best)


def _monte_carlo(case: Case, errors: tuple[float, ...]) -> str:
    if all(map(math.isnan, errors)):
        return "–"
    return ", ".join(to_uncertainty(error, case.uncertainty / 10) for error in errors)


def _tables(results: Results, methods: list[str]) -> list[Markdown]:
    cases, tables = results.detailed, []
    count = math.ceil(len(cases) / (_SIDE_BY_SIDE + (len(cases) % 4 == 0)))
    size = math.ceil(len(cases) / count)
    for number, start in enumerate(range(0, len(cases), size)):
        columns: dict[str, Any] = {"Method ": [capitalized(method_title(m)) for m in methods]}
        columns |= {
            case.label: _cells(case, methods, results.covered(case))
            for case in cases[start : start + size]
        }
        caption = (
            f"{capitalized(confidence(results))} confidence intervals"
            + (", continued." if number else "; the recommended ones are in bold.")
            + " Each method's coverage in the check below is in brackets."
            * bool(results.covered(cases[start]))
            + " † Not to be trusted here." * any(map(_jackknife_unfit, cases[start : start + size]))
        )
        label = f"tbl-intervals-{number + 1}" if number else "tbl-intervals"
        tables.append(blocks.table(columns, caption, label=label))
    return tables


def _cells(case: Case, methods: list[str], covered: dict[str, str]) -> list[object]:
    cells: dict[str, object] = {}
    for row in case.intervals().itertuples():
        span = case.span(row.low, row.high) + " †" * _name(case, row.method).endswith("†")
        span += f" ({covered[row.method]})" if row.method in covered else ""
        cells[row.method] = markdown("**{span}**", span=span) if row.recommended else span
    return [cells.get(method) for method in methods]


def _forest(results: Results, methods: list[str]) -> Markdown:
    cases = results.detailed
    names = [
        _name(cases[0], m) if results.single else capitalized(method_title(m)) for m in methods
    ]
    height = rows_height(names, row=0.21 if len(cases) <= _SIDE_BY_SIDE else 0.16)
    height = min(height + 0.2 * (not results.single), 8.6 / math.ceil(len(cases) / _SIDE_BY_SIDE))
    axes = plots.panels(len(cases), height=height, sharey=True)
    for case, ax in zip(cases, axes, strict=True):
        table = case.intervals().set_index("method").reindex(methods)
        null = no_effect(results)
        near = null is not None and abs(case.estimate - null) < 8 * case.se
        plots.forest(
            names,
            case.estimate,
            table["low"],
            table["high"],
            highlight=methods.index(case.best.method),
            reference=null if near else None,
            label=capitalized(case.quantity) if results.single else "",
            ax=ax,
        )
        if not results.single:
            label_axes(ax, title=case.label)
            for tick in ax.get_yticklabels():
                tick.set_fontweight("normal")
    if not results.single:
        label_panels(axes, capitalized(quantity(results)))
    best = cases[0].best
    summary = f" The recommended one is {cases[0].span(best.low, best.high)}." * results.single
    return blocks.figure(
        axes,
        f"The intervals of every method{' (each panel has its own scale)' * (not results.single)}. "
        "Dots mark the estimate; the recommended interval is the thick line with a diamond."
        + " † Not to be trusted here."
        * any("†" in name for name in names),
        alt=f"A forest plot of {len(methods)} confidence intervals, one above another.{summary}",
        label="fig-intervals",
    )


def _glossary(methods: list[str]) -> Markdown:
    meanings = _JACKKNIFE_MEANINGS | {name: method.description for name, method in METHODS.items()}
    entries = [
        markdown("*{name}:* {meaning}.", name=capitalized(method_title(m)), meaning=meanings[m])
        for m in methods
    ]
    return join(blocks.heading("The methods in brief", 3), blocks.bullets(entries))
