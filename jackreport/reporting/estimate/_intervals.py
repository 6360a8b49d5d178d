"""Standard errors and bias from both resamplers, and every interval side by side."""

import math
from typing import Any

from jackreport import plots
from jackreport._render import Markdown, join, markdown
from jackreport._results import capitalized, titled
from jackreport._rounding import percent, significant, to_uncertainty
from jackreport.analysis import Analysis, Case, CoverageCheck
from jackreport.plots import label_axes, label_panels, rows_height
from jackreport.reporting import _elements as blocks
from jackreport.reporting.estimate._panels import detailed, is_single
from jackreport.resampling import METHODS

_SIDE_BY_SIDE = 3


def estimates(results: Analysis) -> Markdown:
    """The estimate, with each resampler's standard error and bias."""
    cases = results._estimates
    opening = markdown(
        "The *standard error* is how far the estimate would typically move if the study were "
        "repeated; the *bias* is how far it tends to be off in one direction. @tbl-estimates "
        "measures both in two ways. The bootstrap recomputes the estimate on {count:,} resamples "
        "of the data, and the jackknife recomputes it with each {unit} left out in turn.",
        count=results.settings["n_resamples"],
        unit=cases[0].part.jackknife._deleted.noun,
    )
    caption = "Standard errors (SE) and bias."
    if is_single(results):
        caption = "Standard errors and bias. The corrected value is the estimate less the bias."
    if any(case.jackknife_is_unfit for case in cases):
        caption += " † The jackknife does not suit these data; the findings say why."
    columns = _one_estimate(cases[0]) if is_single(results) else _many_estimates(cases)
    return join(opening, blocks.table(columns, caption, label="tbl-estimates"), _adjacent(results))


def _mark(case: Case) -> str:
    return " †" * case.jackknife_is_unfit


def _one_estimate(case: Case) -> dict[str, list[Any]]:
    both = (case.part.bootstrap, case.part.jackknife)
    return {
        "": ["Bootstrap", case.part.jackknife._name + _mark(case)],
        titled("Estimate", case.unit): [case.rounded(case.plain)] * 2,
        "Standard error": [case.rounded(case.of(found.se)) for found in both],
        "Bias": [case.rounded(case.of(found.bias)) for found in both],
        "Corrected": [case.rounded(case.plain - case.of(found.bias)) for found in both],
    }


def _many_estimates(cases: list[Case]) -> dict[str, list[Any]]:
    columns = {
        "": [case.label for case in cases],
        "Estimate": [case.rounded(case.plain) for case in cases],
    }
    for resampler in ("bootstrap", "jackknife"):
        for field, heading in (("se", "SE"), ("bias", "bias")):
            columns[f"{resampler.capitalize()} {heading}"] = [
                case.rounded(case.of(getattr(getattr(case.part, resampler), field)))
                + (_mark(case) if resampler == "jackknife" else "")
                for case in cases
            ]
    return columns


def _adjacent(results: Analysis) -> str | None:
    jack, case = results._estimates[0].part.jackknife, results._estimates[0]
    if not is_single(results) or jack.rho is None or math.isnan(jack.rho):
        return None
    allows = "allows" if case.of(jack.adjusted) else "does not allow"
    return (
        f"Neighbouring blocks have a correlation of ρ = {significant(jack.rho, 2)}, and the "
        f"jackknife's standard error {allows} for it."
    )


def intervals(results: Analysis) -> Markdown:
    """Every interval in a table and a forest plot, with a line on each method."""
    return join(interval_table(results), interval_figure(results), interval_glossary(results))


def _methods_shown(results: Analysis) -> list[str]:
    shown = {method for case in detailed(results) for method in case.intervals()["method"]}
    return [method for method in METHODS if method in shown]


def interval_table(results: Analysis) -> Markdown:
    """Every method's interval, and how often each succeeded in the coverage check."""
    methods = _methods_shown(results)
    opening = markdown(
        "The method behind each confidence interval is meant to capture the true "
        "value in {share} of repeated studies. Methods differ in how well they keep that promise, "
        "so @tbl-intervals sets them side by side. Where they agree, the choice hardly matters.",
        share=percent(results._estimates[0].level),
    )
    tables = [_one_table(results, methods)] if is_single(results) else _tables(results, methods)
    return join(opening, _only_some(results), tables, results.coverage and _check(results.coverage))


def _check(check: CoverageCheck) -> Markdown:
    return markdown("**Coverage check.** {note}" if check.runs else "{note}", note=check.note)


def _only_some(results: Analysis) -> str | None:
    if len(detailed(results)) == len(results._estimates):
        return None
    return (
        f"From here on, tables and figures show the first {len(detailed(results))} of the "
        f"{len(results._estimates):,} estimates. The JSON file beside this report holds them all."
    )


def _name(case: Case, method: str) -> str:
    is_jackknife = METHODS[method].resampler == "jackknife"
    return capitalized(METHODS[method].title) + (_mark(case) if is_jackknife else "")


def _one_table(results: Analysis, methods: list[str]) -> Markdown:
    (case,), side = results._estimates, results.settings["alternative"]
    table = case.intervals().set_index("method").reindex(methods).reset_index()
    columns: dict[str, Any] = {"Method": [_name(case, method) for method in table["method"]]}
    ends = {"less": ["high"], "greater": ["low"]}.get(side, ["low", "high"])
    for end in ends:
        columns[titled("Lower" if end == "low" else "Upper", case.unit)] = map(
            case.rounded, table[end]
        )
    if covered := results._covered(case):
        columns["Coverage"] = [covered.get(method) for method in table["method"]]
    errors = zip(*(table[f"{end}_mc_error"] for end in ends), strict=True)
    columns["MC error"] = [_monte_carlo(case, pair) for pair in errors]
    caption = (
        f"{capitalized(case.confidence)} confidence intervals for the {case.quantity}; the "
        "recommended one is in bold. "
        + "Coverage is how often the method succeeded in the check below. "
        * bool(covered)
        + "The Monte Carlo (MC) error is how far another seed would "
        f"typically move {'each' if len(ends) == 2 else 'the'} end."
    )
    caption += " † The jackknife does not suit these data." * case.jackknife_is_unfit
    best = list(table.index[table["recommended"]])
    return blocks.table(columns, caption, label="tbl-intervals", bold_rows=best)


def _monte_carlo(case: Case, errors: tuple[float, ...]) -> str:
    if all(map(math.isnan, errors)):
        return "–"
    return ", ".join(to_uncertainty(error, case.uncertainty / 10) for error in errors)


def _tables(results: Analysis, methods: list[str]) -> list[Markdown]:
    cases, tables = detailed(results), []
    count = math.ceil(len(cases) / (_SIDE_BY_SIDE + (len(cases) % 4 == 0)))
    size = math.ceil(len(cases) / count)
    for number, start in enumerate(range(0, len(cases), size)):
        columns: dict[str, Any] = {"Method ": [capitalized(METHODS[m].title) for m in methods]}
        columns |= {
            case.label: _cells(case, methods, results._covered(case))
            for case in cases[start : start + size]
        }
        caption = (
            f"{capitalized(results._estimates[0].confidence)} confidence intervals"
            + (", continued." if number else "; the recommended ones are in bold.")
            + " Each method's coverage in the check below is in brackets."
            * bool(results._covered(cases[start]))
            + " † The jackknife does not suit these data."
            * any(case.jackknife_is_unfit for case in cases[start : start + size])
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


def interval_figure(results: Analysis, **style: Any) -> Markdown:
    """Every method's interval on one scale. `style` is as for `rp.figure`."""
    cases, methods = detailed(results), _methods_shown(results)
    names = [
        _name(cases[0], m) if is_single(results) else capitalized(METHODS[m].title) for m in methods
    ]
    height = rows_height(names, row=0.21 if len(cases) <= _SIDE_BY_SIDE else 0.16)
    height = min(
        height + 0.2 * (not is_single(results)), 8.6 / math.ceil(len(cases) / _SIDE_BY_SIDE)
    )
    axes = plots.panels(len(cases), height=height, sharey=True)
    for case, ax in zip(cases, axes, strict=True):
        table = case.intervals().set_index("method").reindex(methods)
        null = case.null
        near = null is not None and abs(case.estimate - null) < 8 * case.se
        plots.forest(
            names,
            table["estimate"].fillna(case.plain).to_numpy(),
            table["low"],
            table["high"],
            highlight=methods.index(case.method),
            reference=null if near else None,
            label=case.axis if is_single(results) else "",
            ax=ax,
        )
        if not is_single(results):
            label_axes(ax, title=case.label)
            for tick in ax.get_yticklabels():
                tick.set_fontweight("normal")
    if not is_single(results):
        label_panels(axes, capitalized(results._quantity))
    scales = "" if is_single(results) else " (each panel has its own scale)"
    summary = f" The recommended one is {cases[0].span()}." * is_single(results)
    return blocks.figure(
        axes,
        f"The intervals of every method{scales}. "
        "Dots mark the estimate; the recommended interval is the thick line with a diamond."
        + " † The jackknife does not suit these data."
        * any("†" in name for name in names),
        alt=f"A forest plot of {len(methods)} confidence intervals, one above another.{summary}",
        label="fig-intervals",
        **style,
    )


def interval_glossary(results: Analysis) -> Markdown:
    """A line on each method."""
    entries = [
        markdown(
            "*{name}:* {meaning}.",
            name=capitalized(METHODS[m].title),
            meaning=METHODS[m].description,
        )
        for m in _methods_shown(results)
    ]
    return join(blocks.heading("The methods in brief", 3), blocks.bullets(entries))
