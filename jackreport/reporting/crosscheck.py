"""Sections that set jackreport beside R: the cross-check report, and parts of the estimate's."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError, JackreportError
from jackreport._options import spelled
from jackreport._render import Markdown, code, join, markdown
from jackreport._results import capitalized, listed
from jackreport._rounding import counted, percent
from jackreport.analysis import Analysis, FileAnalysis, Request, method_title, quantity
from jackreport.r import CrossCheck, analysis_to_check, check_file, read_r_file, script_for
from jackreport.reporting import _elements as blocks
from jackreport.reporting._references import references
from jackreport.resampling import METHODS

__all__ = ["answer", "comparison", "crosscheck_section", "data", "methods", "r_appendix", "run"]

_RESULTS = {"pass": "agrees", "fail": "DIFFERS", "explained": "explained"}
_MOST_TABLES = 4
_REFERENCES = [
    "Canty, A. & Ripley, B. *boot: Bootstrap Functions*. R package.",
    "Davison, A. C. & Hinkley, D. V. (1997). *Bootstrap Methods and Their Application*. "
    "Cambridge University Press.",
    "Efron, B. & Tibshirani, R. J. (1993). *An Introduction to the Bootstrap*. Chapman & Hall. "
    "Its software is the R package *bootstrap*.",
]


@dataclass(frozen=True)
class Checked:
    """`check` is None if it did not run, and `error` then says why."""

    result: FileAnalysis
    check: CrossCheck | None
    error: JackreportError | None = None


def run(parameters: Mapping[str, Any]) -> Checked:
    """Cross-check the file that a template's parameters name."""
    request = Request(parameters, "crosscheck")
    source, result = read_r_file(request.r_statistic), analysis_to_check(request)
    try:
        check = check_file(result, source, request.timeout)
    except InputError:
        raise
    except JackreportError as error:
        return Checked(result, None, error)
    return Checked(result, check)


def answer(checked: Checked) -> Markdown:
    """The verdict, in a box."""
    return blocks.answer(_verdict(checked))


def _verdict(checked: Checked) -> Markdown:
    check, subject = checked.check, quantity(checked.result)
    if check is None:
        return markdown("**The cross-check did not run.** {why}", why=str(checked.error))
    table = check.table()
    packages = [f"{name} {check.versions[name]}" for name in table["package"].unique()]
    counts, agreeing = table["status"].value_counts(), table[table["status"] == "pass"]
    about = {
        "subject": subject,
        "r": f"R {check.versions['R']} ({listed(packages)})",
        "total": counted(len(table), "comparison"),
    }
    if not check.passed:
        text = "**jackreport and {r} disagree** about the {subject}, in {failed} of {total}."
        return markdown(text, failed=counts.get("fail", 0), **about)
    rest = [
        f"{counts[status]} {words}"
        for status, words in [
            ("explained", "with a known cause of difference"),
            ("inconclusive", "that cannot be judged"),
        ]
        if status in counts
    ]
    return markdown(
        "**jackreport and {r} give the same numbers** for the {subject}: {agreed} of {total} "
        "agree, and the largest relative difference among them is {gap}.{rest}",
        agreed=len(agreeing),
        gap=_power(agreeing["relative_difference"].max()),
        rest=f" That leaves {listed(rest)}; see the notes below." if rest else "",
        **about,
    )


def data(checked: Checked) -> Markdown:
    """Which rows were used, and where they came from."""
    source, analysis = checked.result.inputs.data, checked.result.analysis
    dropped = f", leaving out {analysis.n_dropped:,} with a missing value" * bool(
        analysis.n_dropped
    )
    used = f"The check uses {counted(analysis.n, 'observation')} from {source.name}{dropped}."
    return join(used, *source.notes, source.credit and f"Source: {source.credit}", separator=" ")


def comparison(checked: Checked) -> Markdown:
    """A figure of the differences, the numbers themselves, and what was not compared."""
    if (check := checked.check) is None:
        return join("Nothing was compared. The command jackreport doctor shows what to install.")
    from jackreport.plots import differences

    table = check.table()
    figure = blocks.figure(
        differences(table),
        "The difference between jackreport and R for each quantity, on a logarithmic scale, with "
        "the tolerance that it was held to. Computers keep about 16 digits.",
        alt=f"Relative differences from R for {len(table)} comparisons, of which "
        f"{(table['status'] == 'fail').sum()} exceed their tolerance.",
        label="fig-crosscheck",
    )
    parts = list(table.groupby(["group", "term", "package"], dropna=False, sort=False))
    if len(parts) > _MOST_TABLES:
        tables = [_summary(table), _exceptions(check, table)]
    else:
        tables = [_details(check, rows) for _, rows in parts]
    return join(
        markdown(
            "@fig-crosscheck shows every comparison. Where a quantity has many values, as the "
            "replicates do, each was compared and the worst pair is shown."
        ),
        figure,
        tables,
        _notes(check),
    )


def _details(check: CrossCheck, rows: pd.DataFrame, caption: str | None = None) -> Markdown:
    first, numbers = rows.iloc[0], {note: k + 1 for k, note in enumerate(check._notes())}
    results = [
        _RESULTS.get(row.status, row.status) + (f" (note {numbers[row.note]})" if row.note else "")
        for row in rows.itertuples()
    ]
    names = [capitalized(name) for name in rows["quantity"]]
    columns = {
        **({"Of": [_about(row) for _, row in rows.iterrows()]} if caption else {}),
        "Quantity": names,
        "jackreport": map(_digits, rows["ours"]),
        "R": map(_digits, rows["r"]),
        "Relative difference": map(_power, rows["relative_difference"]),
        "Result": results,
    }
    caption = caption or f"Against R's {first['package']} package: {_about(first)}."
    return blocks.table(columns, caption, bold_rows=np.flatnonzero(rows["status"] == "fail"))


def _about(row: pd.Series) -> str:
    return row["term"] if pd.isna(row["group"]) else f"{row['term']} in {row['group']}"


def _summary(table: pd.DataFrame) -> Markdown:
    about = table.apply(_about, axis=1)
    counts = pd.crosstab(pd.Categorical(about, about.unique()), table["status"])
    names = {"pass": "Agree", "explained": "Explained", "inconclusive": "Inconclusive"}
    counts = counts.reindex(columns=[*names, "fail"], fill_value=0)
    counts = counts.rename(columns=names | {"fail": "Differ"}).rename_axis("Term")
    return blocks.table(counts, "How many comparisons had each result.", index=True)


def _exceptions(check: CrossCheck, table: pd.DataFrame) -> Markdown | None:
    rows = table[table["status"] != "pass"]
    return _details(check, rows, "Every comparison that did not agree.") if len(rows) else None


def _notes(check: CrossCheck) -> Markdown:
    notes = blocks.bullets(check._notes(), numbered=True)
    return join(
        blocks.callout(notes, title="Notes on the results") if check._notes() else None,
        blocks.callout(blocks.bullets(check.skipped), title="Not compared")
        if check.skipped
        else None,
    )


def methods(checked: Checked) -> Markdown | None:
    """How the comparison was made."""
    if (check := checked.check) is None:
        return join("No comparison was made.")
    return join(_how(check), references("", _REFERENCES))


def _how(check: CrossCheck) -> Markdown:
    return markdown(
        "R ran in a process of its own and received only the data. It computed the statistic with "
        "R code, on the {count} that it drew after `set.seed({seed})`; jackreport drew the same "
        "ones with its own copy of R's generator. The {level} intervals follow each package's "
        "rules for quantiles and ties. Two values agree if they differ by at most 10^−9^ "
        "standard errors (10^−5^ for the ABC interval, which rests on numerical second "
        "derivatives), plus an allowance for rounding. Agreement shows that the arithmetic is "
        "right, and not that an interval suits the data.",
        count=counted(check.n_resamples, "resample"),
        seed=Markdown(str(check.seed.value)),
        level=percent(check.level),
    )


def crosscheck_section(result: FileAnalysis, r_file: str | None = None) -> Markdown:
    """The cross-check of an estimate report. It says so if it could not run."""
    if isinstance(result, Analysis):
        result = FileAnalysis(result._inputs, result)
    source = read_r_file(r_file)
    try:
        checked = Checked(result, check_file(result, source))
    except JackreportError as error:
        return blocks.callout(str(error), kind="warning", title="The cross-check did not run")
    assert checked.check is not None
    same = result.inputs.request.r_seed is not None and not result.inputs.request.scheme
    caveat = (
        "The check resampled the data afresh, by the ordinary bootstrap on R's random stream, so "
        "its replicates are not those of the sections above."
    )
    verdict = _verdict(checked)
    if not checked.check.passed:
        verdict = blocks.callout(verdict, kind="important", title="The cross-check failed")
    return join(verdict, None if same else caveat, comparison(checked), _how(checked.check))


def r_appendix(result: FileAnalysis | Analysis, r_file: str | None = None) -> Markdown:
    """R code that repeats an estimate report's bootstrap of a file."""
    if isinstance(result, Analysis):
        result = FileAnalysis(result._inputs, result)
    source = read_r_file(r_file)
    try:
        script = script_for(result, source)
    except InputError as error:
        return join(f"This analysis has no short equivalent in R. {error}")
    shown = dict.fromkeys(result.analysis.table()["method"])
    absent = [m for m in shown if METHODS[m].resampler == "bootstrap" and m not in script.methods]
    sentences = [
        "This script needs only the boot package, which comes with R. It prints the estimate, its "
        "standard error and bias, and the ends of the bootstrap intervals"
        + (f" (except {listed([method_title(name) for name in absent])})." if absent else "."),
        markdown(
            "R draws other resamples, so its numbers differ from this report's by Monte Carlo "
            f"error. Make the report with `{spelled('r_seed', 1)}` to get the same ones."
            if result.inputs.request.r_seed is None
            else "R draws the same resamples, so it gives the numbers in this report."
        ),
    ]
    export = script.export and ["First save the columns as CSV:", code(script.export)]
    return join(join(sentences, separator=" "), export, code(script.source, "r"))


def _digits(value: float) -> str:
    return "none" if np.isnan(value) else f"{value:.10g}".replace("-", "−").replace("inf", "∞")


def _power(value: float) -> Markdown | str:
    if not np.isfinite(value) or value == 0:
        return "0" if value == 0 else "–"
    digit, power = f"{value:.0e}".split("e")
    return markdown(f"{digit}\u00a0×\u00a010^{int(power)}^".replace("-", "−"))
