"""What `study` returns."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError, require_choice
from jackreport._results import (
    Answer,
    Estimate,
    Finding,
    Prose,
    Result,
    as_json_values,
    gravest_first,
)
from jackreport._types import FloatArray
from jackreport.analysis._study._checkpoint import Outcomes
from jackreport.analysis._study._ranking import best_and_worst, interval_rows, places_of
from jackreport.analysis._study._study_narrative import study_methods
from jackreport.analysis._study._study_plan import StudyPlan, describe_cell
from jackreport.analysis._study._study_summary import summarize_runs
from jackreport.analysis._study._study_trial import ABSENT, FIELDS, REFUSED
from jackreport.resampling import AUTO

_MEASURES = tuple(summarize_runs(np.zeros((2, len(FIELDS)))))
_TAKEN = {"method", "term", "run", *FIELDS, *_MEASURES}
_SHOWN = ["coverage", "coverage_mc_error", "miss_low", "miss_high", "failed", "median_length"]
_CELLS_NAMED = 3
_Z = 1.96

# The cell's values, the method, the term, and runs × FIELDS.
_Part = tuple[dict[str, Any], str, str, FloatArray]


class StudyResult(Answer, Result):
    """What `study` returns.

    Its `summary` has a row for each cell, method and term: the coverage, or where a method gives
    no interval its bias, with the 95% interval that so many runs allow.

    Attributes
    ----------
    axes : tuple of str
        The grid's columns in its tables. An axis named like a measure gets the prefix `grid_`.
    seed : int
        Pass this as `seed=` to draw the same data sets again.
    findings : tuple of Finding
        The methods that failed or did not apply.
    """

    _kind = "study"
    _parts: tuple[_Part, ...]
    _table: pd.DataFrame
    _settings: dict[str, Any]
    axes: tuple[str, ...]
    seed: int

    def __init__(self, plan: StudyPlan, outcomes: Outcomes) -> None:
        names = {name: f"grid_{name}" if name in _TAKEN else name for name in plan.cells[0].values}
        parts: list[_Part] = []
        for number, cell in enumerate(plan.cells):
            runs = [outcomes[number, run] for run in range(plan.runs)]
            if any(run.terms != runs[0].terms for run in runs):
                raise InputError(f"The truth has different terms from run to run at {cell}.")
            values = np.array([run.values for run in runs])
            place = {names[name]: value for name, value in cell.values.items()}
            parts += [
                (place, method, term, values[:, i, j])
                for i, method in enumerate(plan.methods)
                for j, term in enumerate(runs[0].terms)
                if _applies(values[:, i, j, -1])
            ]
        findings = gravest_first(_diagnose(plan, outcomes, parts))
        if not parts:
            raise InputError(f"No method can be used. {findings[0].message}")
        rows = [{**at, "method": m, "term": t, **summarize_runs(runs)} for at, m, t, runs in parts]
        self._freeze(
            _parts=tuple(parts),
            _table=pd.DataFrame(rows),
            _settings=as_json_values(_settings(plan)),
            axes=tuple(names.values()),
            terms=tuple(dict.fromkeys(part[2] for part in parts)),
            seed=plan.stream.seed,
            findings=findings,
        )

    @property
    def settings(self) -> dict[str, Any]:
        """The study's options as plain values; a method that is a function appears as None."""
        return as_json_values(self._settings)

    def table(self) -> pd.DataFrame:
        """A row for each cell, method and term.

        A column that ends in `_mc_error` is the Monte Carlo standard error of its namesake.

        Returns
        -------
        DataFrame
            - `coverage`, `miss_low`, `miss_high`, `failed`: the share of runs with the truth
              inside, below or above the interval, or with no interval. They add up to 1.
            - `length`, `median_length`: of the intervals that exist.
            - `truth`, `estimate`, `bias`: the truth, the mean estimate, and their difference.
            - `variance`, `true_se`, `mse`: the estimate's variance between runs, its square root,
              and the mean squared error.
            - `mean_variance`, `mean_se`, `estimated_bias`: the means of what the method itself
              estimated. A negative variance counts as a standard error of 0.
            - `variance_ratio`, `variance_relative_bias`: `mean_variance / variance`, and that
              less 1.
            - `variance_spread`: the standard deviation of the estimated variance, over `variance`.
        """
        return self._table.copy()

    def records(self) -> pd.DataFrame:
        """A row for each run as well: the truth, and what the method gave."""
        tables = [
            pd.DataFrame(
                {**at, "method": method, "term": term, "run": np.arange(len(runs))}
                | dict(zip(FIELDS[:-1], runs.T, strict=False))
            )
            for at, method, term, runs in self._parts
        ]
        return pd.concat(tables, ignore_index=True)

    def plot(self, measure: str = "coverage", *, x: str | None = None, **style: Any) -> Any:
        """Draw a column of the table against an axis, with a panel for each other setting.

        Parameters
        ----------
        measure : str
            The column, such as "coverage", "length" or "bias".
        x : str, optional
            Which of `axes` runs along the panels.
        **style
            `color`, `figsize`, and what matplotlib's `Axes.set` takes, such as `xlabel`.
        """
        from jackreport.plots import restyle, study_panels

        require_choice("measure", measure, _MEASURES)
        if x is not None:
            require_choice("axis", x, self.axes)
        panels = study_panels(self._table, self.axes, measure, x=x, level=self._settings["level"])
        return restyle(panels, **style)

    def _figure(self) -> tuple[Any, str]:
        measure = "coverage" if self._table["coverage"].notna().any() else "bias"
        return self.plot(measure), f"Each method's {measure}, give or take two Monte Carlo errors."

    def _nameable(self) -> list[str]:
        return []

    @cached_property
    def _estimates(self) -> list[Estimate]:
        rows, table = [], self._table
        for row, place in zip(table.to_dict("records"), places_of(self, table), strict=True):
            measure = "bias" if np.isnan(row["coverage"]) else "coverage"
            value, se = row[measure], row[f"{measure}_mc_error"]
            low, high = value - _Z * se, value + _Z * se
            if measure == "coverage":
                low, high = _wilson(value, row["runs"])
            rows.append(
                Estimate(
                    group=place or None,
                    term=f"{measure} of {row['method']}",
                    quantity=f"{measure} of {row['method']}",
                    estimate=value,
                    se=se,
                    low=low,
                    high=high,
                    level=0.95,
                    method="monte_carlo",
                    n=row["runs"],
                )
            )
        return rows

    def _heading(self) -> str:
        return "How far each method can be trusted"

    def _opening(self) -> Prose:
        return best_and_worst(self)

    def _remarks(self) -> list[Prose | str]:
        return []

    def _methods(self) -> Prose:
        return study_methods(self._settings, self._table["coverage"].notna().any())

    def _stored(self) -> dict[str, Any]:
        derived = interval_rows(self)[["relative_length", "miss_balance", "miss_balance_mc_error"]]
        return {
            "seed": {"stream": "default", "value": self.seed},
            "settings": self._settings,
            "rows": self._table.join(derived).to_dict("records"),
        }

    def _title(self) -> str:
        return f"Study: {self._settings['runs']:,} runs in each cell, seed {self.seed}"

    def _shown(self) -> pd.DataFrame:
        table = self._table[[*self.axes, "method", "term", *_SHOWN, "bias", "variance_ratio"]]
        return table.dropna(axis="columns", how="all")


def _wilson(share: float, n: int) -> tuple[float, float]:
    from statsmodels.stats.proportion import proportion_confint

    return proportion_confint(share * n, n, method="wilson")


def _applies(status: FloatArray) -> bool:
    return not np.isin(status, (ABSENT, REFUSED)).all()


def _settings(plan: StudyPlan) -> dict[str, Any]:
    return {
        "grid": [cell.values for cell in plan.cells],
        "methods": {k: m if isinstance(m, str) else None for k, m in plan.methods.items()},
        "rule": plan.rule,
        "runs": plan.runs,
        "level": plan.level,
        "alternative": plan.alternative,
        "n_resamples": plan.n_resamples,
        "options": {name: getattr(value, "name", value) for name, value in plan.options.items()},
    }


def _diagnose(plan: StudyPlan, outcomes: Outcomes, parts: list[_Part]) -> Iterator[Finding]:
    if plan.rule != AUTO and any(m == AUTO or callable(m) for m in plan.methods.values()):
        yield Finding(
            "earlier_rule",
            "note",
            f'The checkpoint was begun by an earlier release, so "auto" here means its rule, '
            f'"{plan.rule}".',
            "To study today's rule, start with a new checkpoint file.",
        )
    for method in plan.methods:
        present = {tuple(at.values()) for at, name, _, _ in parts if name == method}
        skipped = [n for n, c in enumerate(plan.cells) if tuple(c.values.values()) not in present]
        if skipped:
            cells = [describe_cell(plan.cells[number].values) for number in skipped]
            more = f"; and {len(cells) - _CELLS_NAMED} more" * (len(cells) > _CELLS_NAMED)
            where = f" at {'; '.join(cells[:_CELLS_NAMED])}{more}" if present else ""
            yield Finding(
                "method_not_applicable",
                "note" if present else "warning",
                f'The method "{method}" does not apply{where}. '
                f"{outcomes[skipped[0], 0].errors[method]:.300}",
            )
        errors = [
            outcomes[key].errors[method]
            for key in sorted(outcomes)
            if key[0] not in skipped and method in outcomes[key].errors
        ]
        if errors:
            total = len(present) * plan.runs
            yield Finding(
                "method_failed",
                "severe" if len(errors) == total else "warning",
                f'The method "{method}" failed in {len(errors):,} of {total:,} runs, which count '
                f"as misses. The first failure was: {errors[0]:.300}",
                "Its lengths, biases and variances rest on the other runs.",
            )
