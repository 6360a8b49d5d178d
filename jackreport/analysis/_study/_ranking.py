"""Which method of a study did best, in words. Each function takes its result."""

from typing import Any

import numpy as np
import pandas as pd

from jackreport._results import Prose, run_on
from jackreport._rounding import counted, percent, significant
from jackreport.analysis._study._study_plan import JACKKNIFES, describe_cell

_TOLERABLE = 0.01  # a shortfall of coverage, beyond Monte Carlo error
_LOPSIDED = 3


def interval_rows(result: Any) -> pd.DataFrame:
    """The rows that have an interval, with each length against the other methods'."""
    table = result.table().dropna(subset="coverage")
    cells = table.groupby([*result.axes, "term"], sort=False)["median_length"]
    misses, balance = table["miss_low"] + table["miss_high"], table["miss_low"] - table["miss_high"]
    return table.assign(
        relative_length=table["median_length"] / cells.transform("median"),
        miss_balance=balance,
        miss_balance_mc_error=np.sqrt((misses - balance**2) / table["runs"]),
    )


def variance_rows(result: Any) -> pd.DataFrame:
    """The rows that estimate a variance, once for methods that share a resampler."""
    table = result.table().dropna(subset="variance_ratio")
    resamplers = {
        label: JACKKNIFES[name][0] if name in JACKKNIFES else "bootstrap"
        for label, name in result.settings["methods"].items()
        if name is not None
    }
    table["method"] = [resamplers.get(label, label) for label in table["method"]]
    return table.drop_duplicates([*result.axes, "term", "method"])


def places_of(result: Any, rows: pd.DataFrame) -> list[str]:
    """Each row's cell in words, naming only what varies."""
    table = result.table()
    names = [name for name in result.axes if table[name].nunique() > 1]
    names += ["term"] * (len(result.terms) > 1 and "statistic" not in names)
    return [describe_cell({name: row[name] for name in names}) for _, row in rows.iterrows()]


def _ranked(table: pd.DataFrame, distance: pd.Series) -> list[tuple[str, pd.DataFrame]]:
    means = distance.groupby(table["method"], sort=False).mean().sort_values(kind="stable")
    return [(str(method), table[table["method"] == method]) for method in means.index]


def _by_coverage(result: Any) -> list[tuple[str, pd.DataFrame]]:
    table = interval_rows(result)
    return _ranked(table, (table["coverage"] - result.settings["level"]).abs())


def _by_variance(result: Any) -> list[tuple[str, pd.DataFrame]]:
    table = variance_rows(result)
    return _ranked(table, np.log(table["variance_ratio"].clip(lower=1e-9)).abs())


def _falls_short(rows: pd.DataFrame, level: float) -> pd.Series:
    noise = 2 * np.sqrt(level * (1 - level) / rows["runs"])
    return rows["coverage"] < level - _TOLERABLE - noise


def _range(values: pd.Series, *, share: bool) -> str:
    ends = [percent(v, 1) if share else f"{v:.2f}" for v in (values.min(), values.max())]
    return " to ".join(dict.fromkeys(ends))


def best_and_worst(result: Any) -> Prose:
    """The best and the worst method, in a sentence or two."""
    level, sentences = result.settings["level"], []
    if ranked := _by_coverage(result):
        (best, rows), (worst, others) = ranked[0], ranked[-1]
        verb = "came nearest to its promised {level}" if ranked[1:] else "promises {level}"
        sentences.append(
            Prose(
                f"**The {{best}} interval {verb}**: it held the truth in {{span}} of the runs.",
                best=best,
                level=percent(level),
                span=_range(rows["coverage"], share=True),
            )
        )
        if ranked[1:]:
            span = _range(others["coverage"], share=True)
            sentences.append(Prose("Furthest off was {m}, with {span}.", m=worst, span=span))
        short = interval_rows(result).assign(short=lambda t: _falls_short(t, level))
        hopeless = short.groupby([*result.axes, "term"])["short"].all()
        if hopeless.any():
            count = f"{hopeless.sum()} of the {counted(len(hopeless), 'setting')}"
            sentences.append(Prose("In {count}, every method fell clearly short.", count=count))
    elif ranked := _by_variance(result):
        sentences += [
            Prose(words, m=method, span=_range(rows["variance_ratio"], share=False))
            for words, (method, rows) in zip(
                [
                    "**The variance from {m} came nearest to the truth**, at {span} times it.",
                    "Furthest off was {m}, at {span} times.",
                ],
                [ranked[0], *ranked[1:][-1:]],
                strict=False,
            )
        ]
    elif len(table := result.table().dropna(subset="mse")):
        best = _ranked(table, table["mse"])[0][0]
        sentences.append(Prose("**{m} had the least mean squared error.**", m=best))
    return run_on(sentences or ["No method gave an estimate."])


def ranked_methods(result: Any) -> tuple[str, list[Prose]]:
    """How the methods are ranked, and each from best to worst with its weak point."""
    level = result.settings["level"]
    if ranked := _by_coverage(result):
        lead = (
            f"The intervals, by their average distance from {percent(level)} coverage, either way:"
        )
        items = [_interval_words(result, method, rows) for method, rows in ranked]
    elif ranked := _by_variance(result):
        lead = "The estimates of variance, by how near they come to the truth on average:"
        items = [_variance_words(method, rows) for method, rows in ranked]
    else:
        return "", []
    return lead, items


def _interval_words(result: Any, method: str, rows: pd.DataFrame) -> Prose:
    level, lowest = result.settings["level"], rows.nsmallest(1, "coverage")
    words = [f"covers {percent(rows['coverage'].mean(), 1)}"]
    if len(rows) > 1:
        words[0] += f" on average, and {percent(rows['coverage'].min(), 1)} at worst"
        words[0] += f" ({places_of(result, lowest)[0]})"
    words[0] += "."
    if short := int(_falls_short(rows, level).sum()):
        where = f" in {short} of {len(rows)} settings" if len(rows) > 1 else ""
        words.append(f"It falls clearly short{where}.")
    if abs((length := rows["relative_length"].median()) - 1) >= 0.05:
        longer = "longer" if length > 1 else "shorter"
        words.append(f"It is about {percent(abs(length - 1), 0)} {longer} than the middle method.")
    high, low = ((rows[side] * rows["runs"]).sum() for side in ("miss_low", "miss_high"))
    lopsided = max(high, low) > _LOPSIDED * min(high, low) and high + low >= 30
    if lopsided and result.settings["alternative"] == "two-sided":
        words.append(f"When it misses, it mostly lies too {'high' if high > low else 'low'}.")
    if (failed := rows["failed"].mean()) >= 0.0005:
        words.append(f"It could not be computed in {percent(failed, 1)} of the runs.")
    return Prose("**{method}** {words}", method=method, words=" ".join(words))


def _variance_words(method: str, rows: pd.DataFrame) -> Prose:
    return Prose(
        "**{method}** averages {span} times the true variance. From one data set to the next it "
        "varies by about {spread} times the true variance.",
        method=method,
        span=_range(rows["variance_ratio"], share=False),
        spread=significant(rows["variance_spread"].median(), 2),
    )
