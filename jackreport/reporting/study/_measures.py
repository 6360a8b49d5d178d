"""A section for each thing that a study measures."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from jackreport._errors import require_choice
from jackreport._render import Markdown, join, markdown
from jackreport._rounding import percent, significant, to_uncertainty
from jackreport.analysis import StudyResult, interval_rows, places_of, variance_rows
from jackreport.reporting import _elements as blocks

_MOST_ROWS = 60
_MOST_METHOD_COLUMNS = 6


class _Measure(NamedTuple):
    heading: str
    words: Markdown
    drawn: tuple[pd.DataFrame, str, str] | None  # the rows, the column to draw, and a caption
    table: Callable[[], Markdown] | None = None


def measured(result: StudyResult, show: Sequence[str] = ()) -> list[str]:
    """Coverage, length, misses, variance and estimates: those in `show` that the methods gave."""
    return [name for name in show or _SECTIONS if _measure(result, name, None)]


def measures(result: StudyResult, show: Sequence[str] = (), *, x: str | None = None) -> Markdown:
    """A section for each of the `measured`. `x` names the axis that runs along the figures."""
    return join(
        [
            [measure_table(result, name, x=x, level=2), measure_figure(result, name, x=x)]
            for name in measured(result, show)
        ]
    )


def _measure(result: StudyResult, name: str, x: str | None) -> _Measure | None:
    require_choice("section", name, _SECTIONS)
    if x is not None:
        require_choice("axis", x, result.axes)
    return _SECTIONS[name](result, x)


def measure_table(
    result: StudyResult, name: str, *, x: str | None = None, level: int = 3
) -> Markdown | None:
    """What one measure means, under a heading of this `level`, and its table if it has one."""
    found = _measure(result, name, x)
    return found and join(
        blocks.heading(found.heading, level), found.words, found.table and found.table()
    )


def measure_figure(
    result: StudyResult, name: str, *, x: str | None = None, **style: Any
) -> Markdown | None:
    """The figure of one measure, if it has one."""
    from jackreport.plots import MOST_PANELS, study_panels

    if not (found := _measure(result, name, x)) or not found.drawn:
        return None
    table, measure, caption = found.drawn
    values = table[measure][np.isfinite(table[measure])]
    panels = study_panels(table, result.axes, measure, x=x, level=result.settings["level"])
    if len(panels) == MOST_PANELS:
        caption += f" At most {MOST_PANELS} settings are drawn."
    alt = (
        f"A chart of {measure.replace('_', ' ')} for {', '.join(table['method'].unique())}. Values "
        f"run from {significant(values.min())} to {significant(values.max())}."
    )
    label = f"fig-study-{measure.replace('_', '-')}"
    return blocks.figure(panels, caption, alt=alt, label=label, **style)


def _by_method(
    result: StudyResult, table: pd.DataFrame, cell: Callable[[Any], str], caption: str, label: str
) -> Markdown:
    """A row for each setting and a column for each method, or the reverse if that is narrower."""
    grid: dict[str, dict[str, str]] = {}
    for (_, row), where in zip(table.iterrows(), places_of(result, table), strict=True):
        grid.setdefault(where or "Result", {})[row["method"]] = cell(row)
    frame = pd.DataFrame.from_dict(grid, orient="index").fillna("–").rename_axis("Setting")
    if len(frame) == 1 or frame.shape[1] > max(_MOST_METHOD_COLUMNS, len(frame)):
        frame = frame.T.rename_axis("Method")
    return _table(frame.reset_index(allow_duplicates=True), caption, label)


def _table(frame: pd.DataFrame, caption: str, label: str) -> Markdown:
    if len(frame) > _MOST_ROWS:
        caption += f" These are the first {_MOST_ROWS} rows; the JSON file beside this has all."
    return blocks.table(frame.head(_MOST_ROWS), caption, label=f"tbl-study-{label}")


def _coverage(result: StudyResult, x: str | None) -> _Measure | None:
    if (table := interval_rows(result)).empty:
        return None
    level, runs = result.settings["level"], result.settings["runs"]
    return _Measure(
        "Coverage",
        markdown(
            "Coverage is the share of simulated data sets whose interval holds the truth "
            "(@fig-study-coverage and @tbl-study-coverage). With {runs:,} runs, a method that "
            "keeps its promise lands within about {noise:.1f} percentage points of {level}.",
            runs=runs,
            noise=200 * np.sqrt(level * (1 - level) / runs),
            level=percent(level),
        ),
        (
            table,
            "coverage",
            "Coverage of each method, give or take two Monte Carlo errors. The dashed line is the "
            f"promised {percent(level)}.",
        ),
        lambda: _by_method(
            result,
            table,
            lambda row: percent(row["coverage"], 1),
            "Coverage. A run in which a method fails counts as a miss.",
            "coverage",
        ),
    )


def _length(result: StudyResult, x: str | None) -> _Measure | None:
    from jackreport.plots import lengthwise_axis

    table = interval_rows(result)
    if not np.isfinite(table["median_length"]).any():
        return None
    if not (x or lengthwise_axis(table, result.axes)):
        measure, caption = "relative_length", "Median length, against the middle method's."
    elif (table["length"] < 1.5 * table["median_length"]).all():
        measure, caption = "length", "Mean length, give or take two Monte Carlo errors."
    else:
        measure, caption = "median_length", "Median length; a few long intervals sway the mean."
    return _Measure(
        "Length",
        markdown(
            "Between methods that cover equally often, the shorter interval is the better "
            "({figure}). A short interval that misses is no bargain.",
            figure=blocks.ref(f"fig-study-{measure.replace('_', '-')}"),
        ),
        (table, measure, caption),
    )


def _misses(result: StudyResult, x: str | None) -> _Measure | None:
    if (table := interval_rows(result)).empty or result.settings["alternative"] != "two-sided":
        return None
    return _Measure(
        "Which side the misses fall on",
        markdown(
            "A fair interval lies wholly above the truth in {tail} of the runs, and wholly below "
            "it as often. @fig-study-miss-balance shows the difference between the two.",
            tail=percent((1 - result.settings["level"]) / 2),
        ),
        (
            table,
            "miss_balance",
            "The share of intervals that lie too high, less the share that lie too low. A negative "
            "value means that the method tends to understate the truth.",
        ),
    )


def _variance(result: StudyResult, x: str | None) -> _Measure | None:
    if (table := variance_rows(result)).empty:
        return None
    return _Measure(
        "Estimates of variance",
        markdown(
            "The true variance is how much the estimate varies from one simulated data set to the "
            "next. @fig-study-variance-ratio and @tbl-study-variance divide each method's average "
            "squared standard error by it: above 1, the method overstates the uncertainty."
        ),
        (
            table,
            "variance_ratio",
            "Estimated over true variance, give or take two Monte Carlo errors. The methods share "
            "their data sets, so the gaps between them are surer than the errors suggest.",
        ),
        lambda: _by_method(
            result,
            table,
            lambda row: f"{row['variance_ratio']:.2f} ({row['variance_spread']:.2f})",
            "The mean of estimated over true variance, and in brackets its standard deviation "
            "between data sets.",
            "variance",
        ),
    )


def _estimates(result: StudyResult, x: str | None) -> _Measure | None:
    table = result.table().dropna(subset="estimate")
    table = table.drop_duplicates([*result.axes, "term", "estimate", "mse"])
    if table.empty:
        return None
    errors = table["bias_mc_error"]
    frame = pd.DataFrame(
        {
            "Setting": places_of(result, table),
            "Method": list(table["method"]),
            "Truth": [significant(value, 4) for value in table["truth"]],
            "Mean estimate": list(map(to_uncertainty, table["estimate"], errors)),
            "Bias": list(map(to_uncertainty, table["bias"], errors)),
            "Spread": [significant(value) for value in table["true_se"]],
            "MSE": [significant(value) for value in table["mse"]],
        }
    )
    if not table.duplicated([*result.axes, "term"]).any():
        del frame["Method"]
    if not frame["Setting"].any():
        del frame["Setting"]
    biased = int((table["bias"].abs() > 3 * errors).sum())
    return _Measure(
        "The estimates themselves",
        markdown(
            "@tbl-study-estimates sets the estimates against the truth. The bias is more than "
            "three Monte Carlo errors from 0 in {count} of its rows.",
            count=biased or "none",
        ),
        None,
        lambda: _table(
            frame,
            "Each estimate's bias, its spread (the standard deviation between data sets) and its "
            "mean squared error.",
            "estimates",
        ),
    )


_SECTIONS: dict[str, Callable[[StudyResult, str | None], _Measure | None]] = {
    "coverage": _coverage,
    "length": _length,
    "misses": _misses,
    "variance": _variance,
    "estimates": _estimates,
}
