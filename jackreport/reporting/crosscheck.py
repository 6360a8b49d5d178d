"""Sections that set jackreport beside R: the cross-check report, and parts of the estimate's."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError
from jackreport._render import Markdown, code, join, markdown
from jackreport._results import capitalized
from jackreport._rounding import counted
from jackreport.analysis import FileAnalysis, Request
from jackreport.r import CrossCheck, check_file, crosscheck_of, script_for
from jackreport.reporting import _elements as blocks
from jackreport.reporting import _shared as shared
from jackreport.reporting._provenance import save_json
from jackreport.stats import read_r_file

__all__ = ["answer", "comparison", "crosscheck_section", "data", "methods", "r_appendix", "run"]

_RESULTS = {"pass": "agrees", "fail": "DIFFERS", "explained": "explained"}
_AGAINST = {"base": "Recomputed in base R", "boot": "Against R's boot package, by its rules"}
_AGAINST["bootstrap"] = "Against R's bootstrap package, by its rules"
_MOST_TABLES, _MOST_EXCEPTIONS = 4, 40


@dataclass(frozen=True)
class Checked:
    """A `CrossCheck` that also has the two fields that released templates read."""

    result: FileAnalysis
    outcome: CrossCheck

    @property
    def check(self) -> CrossCheck | None:
        return None if self.outcome.passed is None else self.outcome

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__") or name == "outcome":
            raise AttributeError(name)
        return getattr(self.outcome, name)


def run(parameters: Mapping[str, Any]) -> Checked:
    """Cross-check the file that a template's parameters name, and save the JSON."""
    checked = Checked(*check_file(Request(parameters, "crosscheck"), in_report=True))
    save_json(checked.to_dict())
    return checked


def answer(checked: CrossCheck) -> Markdown:
    """The verdict in a box, with what was not checked."""
    return blocks.answer(*_verdict(checked))


def _verdict(check: CrossCheck) -> list[Markdown]:
    verdict = join(check._opening(), check._remarks(), separator=" ")
    if check.passed is None or not check.skipped:
        return [verdict]
    return [verdict, markdown("**Not checked:**"), blocks.bullets(check.skipped)]


def data(checked: CrossCheck) -> Markdown:
    """Where the data came from."""
    if (source := checked.data) is None:
        return join("The data were given in Python.")
    used = f"The check uses {counted(len(source.frame.dropna()), 'complete row')} of {source.name}."
    return join(used, *source.notes, source.credit and f"Source: {source.credit}", separator=" ")


def comparison(checked: CrossCheck) -> Markdown:
    """A figure of the differences, and the numbers themselves."""
    if checked.passed is None:
        return join("Nothing was compared. The command jackreport doctor shows what to install.")
    table = checked.table()
    figure = blocks.figure(
        checked.plot(),
        "The difference between jackreport and R for each quantity, on a logarithmic scale, with "
        "the tolerance that it was held to. Computers keep about 16 digits.",
        alt=f"Relative differences from R for {len(table)} comparisons, of which "
        f"{(table['status'] == 'fail').sum()} exceed their tolerance.",
        label="fig-crosscheck",
    )
    parts = list(table.groupby(["group", "term", "package"], dropna=False, sort=False))
    if len(parts) > _MOST_TABLES:
        tables = [_summary(table), _exceptions(checked, table)]
    else:
        tables = [_details(checked, rows) for _, rows in parts]
    notes = blocks.bullets(checked._notes(), numbered=True)
    return join(
        markdown(
            "@fig-crosscheck shows every comparison. Where a quantity has many values, as the "
            "replicates do, each was compared and the worst pair is shown."
        ),
        figure,
        tables,
        blocks.callout(notes, title="Notes on the results") if checked._notes() else None,
    )


def _details(check: CrossCheck, rows: pd.DataFrame, caption: str | None = None) -> Markdown:
    first, numbers = rows.iloc[0], check._notes()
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
    caption = caption or f"{_AGAINST[first['package']]}: {_about(first)}."
    return blocks.table(columns, caption, bold_rows=np.flatnonzero(rows["status"] == "fail"))


def _about(row: pd.Series) -> str:
    return row["term"] if pd.isna(row["group"]) else f"{row['group']}: {row['term']}"


def _summary(table: pd.DataFrame) -> Markdown:
    about = table.apply(_about, axis=1)
    counts = pd.crosstab(pd.Categorical(about, about.unique()), table["status"])
    names = {"pass": "Agree", "explained": "Explained", "inconclusive": "Inconclusive"}
    counts = counts.reindex(columns=[*names, "fail"], fill_value=0)
    counts = counts.rename(columns=names | {"fail": "Differ"}).rename_axis("Term")
    return blocks.table(counts, "How many comparisons had each result.", index=True)


def _exceptions(check: CrossCheck, table: pd.DataFrame) -> Markdown | None:
    rows = table[table["status"] != "pass"]
    caption = "Every comparison that did not agree."
    if len(rows) > _MOST_EXCEPTIONS:
        rows = rows.sort_values("status", key=lambda status: status != "fail", kind="stable")
        caption = f"The first {_MOST_EXCEPTIONS} comparisons that did not agree."
    return _details(check, rows[:_MOST_EXCEPTIONS], caption) if len(rows) else None


def methods(checked: CrossCheck) -> Markdown:
    """How the comparison was made."""
    return shared.methods(checked)


def crosscheck_section(result: Any, r_file: str | None = None) -> Markdown:
    """The cross-check of any report. It says so if it could not run."""
    check = result._crosscheck or crosscheck_of(
        getattr(result, "analysis", result), Request({"crosscheck": True, "r_statistic": r_file})
    )
    if check.passed is None:
        return blocks.callout(join(_verdict(check)), kind="warning", title="No cross-check")
    verdict = join(_verdict(check))
    if not check.passed:
        verdict = blocks.callout(verdict, kind="important", title="The cross-check failed")
    return join(verdict, comparison(check), check._methods())


def r_appendix(result: Any, r_file: str | None = None) -> Markdown:
    """R code that repeats any report's bootstrap of a file."""
    source = read_r_file(r_file)
    try:
        script = script_for(getattr(result, "analysis", result), source)
    except InputError as error:
        return join(f"This analysis has no short equivalent in R. {error}")
    export = script.export and ["First save the rows as CSV, in Python:", code(script.export)]
    return join(script.about, export, code(script.source, "r"))


def _digits(value: float) -> str:
    return "none" if np.isnan(value) else f"{value:.10g}".replace("-", "−").replace("inf", "∞")


def _power(value: float) -> Markdown | str:
    if not np.isfinite(value) or value == 0:
        return "0" if value == 0 else "–"
    digit, power = f"{value:.0e}".split("e")
    return markdown(f"{digit}\u00a0×\u00a010^{int(power)}^".replace("-", "−"))
