"""What `fit` returns."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from jackreport._results import (
    Answer,
    Estimate,
    Prose,
    Result,
    gravest_first,
    listed,
    run_on,
    unwarned,
    why_recommended,
)
from jackreport._rounding import counted, significant
from jackreport.analysis import _narrative as narrative
from jackreport.analysis._fit import _least_squares as least_squares
from jackreport.analysis._fit import _wording as prose
from jackreport.analysis._fit._checks import check
from jackreport.analysis._fit._group_fit import GroupFit
from jackreport.analysis._fit._influence import Influence, most_influential
from jackreport.analysis._fit._inverse import Inverse, inverses_of
from jackreport.analysis._fit._rows import Rows, rows_of
from jackreport.analysis._fit._traces import Trace, traces_of
from jackreport.analysis._result import Analysis
from jackreport.io import as_text, is_number
from jackreport.stats import LeastSquaresEvaluator

_ALIKE = 1.25  # as a ratio of standard errors
_DOMINANT = 0.8  # standard errors


class Fit(Answer, Result):
    """What `fit` returns.

    `summary`, `sentence` and `verdict` give the answer, and `plot` the curve with its band. `table`
    has every interval of every parameter.

    Attributes
    ----------
    terms : tuple of str
        The names of the parameters.
    findings : tuple of Finding
        The doubts about it, gravest first.
    """

    _kind = "fit"
    _together: Analysis  # of the parameters
    _fits: tuple[GroupFit, ...]
    _traces: tuple[Trace, ...]
    _inverses: tuple[Inverse, ...]
    _trials: Any
    _folds: int | None = None

    def __init__(self, analysis: Analysis, responses: Sequence[float], trials: Any) -> None:
        settings, by_row = analysis.settings, trials is not None
        fits = [GroupFit(p, settings["level"], settings.get("success")) for p in analysis._parts]
        traces = [traces_of(fit, by_row=by_row) for fit in fits]
        inverses = [i for own in traces if responses for i in inverses_of(own, list(responses))]
        doubts = [finding for fit in fits for finding in check(fit, by_row=by_row)]
        doubts += [finding for inverse in inverses for finding in inverse.findings()]
        if fits[0].is_binary and settings.get("count"):  # one individual cannot be mistyped
            kept = (finding for finding in analysis.findings if finding.code != "influential_row")
            analysis = analysis._replaced(findings=tuple(kept))
        self._freeze(
            _together=analysis,
            _fits=tuple(fits),
            _traces=tuple(trace for own in traces for trace in own),
            _inverses=tuple(inverses),
            _trials=trials,
            _names=analysis._names,
            terms=analysis.terms,
            findings=gravest_first([*doubts, *analysis.findings]),
        )

    @property
    def seed(self) -> Any:
        """Pass this as `seed=` to draw the same resamples again."""
        return self._together.seed

    def table(self) -> pd.DataFrame:
        """A row for each group, parameter and method; `recommended` marks the one to report."""
        return self._together.table()

    def plot(self, *, ax: Any = None, **style: Any) -> Any:
        """Draw the data, the fit and its band, on the axes that the formula implies.

        Parameters
        ----------
        ax : Axes, optional
            Where to draw. Without it, the figure also has the residuals and other predictors.
        **style
            `color`, `figsize`, and what matplotlib's `Axes.set` takes, such as `ylabel`.

        Returns
        -------
        Axes
            Those of the first predictor.
        """
        from jackreport import plots

        return np.ravel(plots.restyle(self._figure(ax)[0], **style))[0]

    def _figure(self, ax: Any = None, *, fan: bool = False) -> tuple[Any, Prose | str]:
        from jackreport.analysis._fit._figure import Picture

        if not self._traces:
            return self._together._figure(ax)
        labels = {rows.fit.part.group: rows.label for rows in self._groups}
        picture = Picture(self._traces, self._inverses, self._names, labels, fan=fan)
        return picture.draw(ax), picture.caption()

    @cached_property
    def _groups(self) -> list[Rows]:
        names, by, groups = self._names, self._together.settings["by"], []
        for fit in self._fits:
            label = "" if fit.part.group is None else names.group(fit.part.group)
            if label and (is_number(label) or label == fit.part.group):
                label = f"{names.column(by)} {label}"
            cases = [case for case in self._together._estimates if case.group == fit.part.group]
            inverses = [inverse for inverse in self._inverses if inverse.trace.fit is fit]
            groups.append(rows_of(fit, cases, inverses, names, label))
        return groups

    @cached_property
    def _estimates(self) -> list[Estimate]:
        return [row for rows in self._groups for row in rows.all]

    @property
    def _is_one_regression(self) -> bool:
        """A single linear model by least squares, which has textbook errors to compare with."""
        return len(self._fits) == 1 and isinstance(
            self._fits[0].run.evaluator, LeastSquaresEvaluator
        )

    @cached_property
    def _errors(self) -> pd.DataFrame:
        return least_squares.standard_errors(self._fits[0].part)

    @property
    def _error_ratios(self) -> pd.DataFrame:
        """Each other standard error as a multiple of the classical one."""
        return self._errors.iloc[:, 1:].div(self._errors["classical"], axis=0)

    @property
    def _sandwich(self) -> str:
        return least_squares.sandwich_name(self._fits[0].run)[0]

    @cached_property
    def _prediction(self) -> least_squares.Prediction:
        with unwarned():
            return least_squares.predict(self._fits[0].run, self._folds, self.seed)

    @cached_property
    def _influential(self) -> list[Influence]:
        """Individuals that are counted together have no row of their own to leave out."""
        is_plain = len(self._fits) == 1 and not self._together.settings.get("count")
        return most_influential(self._groups[0]) if is_plain else []

    def _labelled(self, labels: Mapping[Any, Any] | None) -> Self:
        named = super()._labelled(labels)
        return named._replaced(_together=self._together._replaced(_names=named._names))

    def _nameable(self) -> Iterable[str]:
        yield from self._together._nameable()
        yield from [] if self._trials is None else [str(self._trials)]
        for fit in self._fits:
            for column in [*fit.model.design.response_columns, *fit.model.design.right_columns]:
                values = fit.table[column].unique()
                yield from [str(column), *(map(as_text, values) if len(values) <= 1000 else ())]

    def _grouped_by(self) -> str:
        return self._together._grouped_by()

    def _title(self) -> str:
        return self.sentence()

    def _shown(self) -> pd.DataFrame:
        summary = self.summary()
        return summary if self._together.settings["by"] else summary.drop(columns="group")

    def _heading(self) -> str:
        return prose.heading(self._fits[0], self._names, self._together.settings["by"])

    def _opening(self) -> Prose:
        return prose.opening(self._groups, self._inverses, self._names)

    def _remarks(self) -> list[Prose | str]:
        first, alone = self._groups[0], len(self._groups) == 1
        remarks = [prose.meaning(first, self._inverses, self._names, alone=alone)]
        if skipped := sum(finding.code == "group_skipped" for finding in self.findings):
            remarks.append(f"{counted(skipped, 'group')} could not be fitted.")
        if alone:  # no warning will say that a plateau went unseen
            notes = (f for f in self.findings if (f.code, f.severity) == ("extrapolated", "note"))
            remarks += [note.message for note in notes]
        else:
            remarks.append("Each group was fitted by itself; these intervals do not compare them.")
        if self._inverses:
            return remarks
        remarks.append(why_recommended([case for rows in self._groups for case in rows.leading]))
        if self._is_one_regression and first.fit.run.sampler.yields != "data":
            remarks += [self._on_errors(only_if_unlike=True), self._on_influence()]
        return remarks

    def _on_errors(self, *, only_if_unlike: bool = False) -> str:
        """Whether the classical errors can be believed, by the term where they are furthest out."""
        if getattr(self._fits[0].run.sampler, "classical", False):
            return "This bootstrap shares the classical assumptions, so it is no check on them."
        titles = {case.term: case.title for case in self._groups[0].leading}
        ratios = self._error_ratios.loc[list(titles), "bootstrap"]
        if (ratios := ratios[(ratios > 0) & np.isfinite(ratios)]).empty:
            return ""
        term = np.log(ratios).abs().idxmax()
        if 1 / _ALIKE < ratios[term] < _ALIKE:
            return "" if only_if_unlike else "The classical and bootstrap errors are much alike."
        return (
            f"The bootstrap's standard error for {titles[term]} is {significant(ratios[term], 2)} "
            "times the classical one, so the textbook interval would be too "
            f"{'short' if ratios[term] > 1 else 'long'}."
        )

    def _on_influence(self) -> str:
        if not self._influential or abs((most := self._influential[0]).change) < _DOMINANT:
            return ""
        (case,) = (case for case in self._groups[0].leading if case.term == most.term)
        return (
            f"Much hangs on one {case.part.jackknife._deleted.word}, {most.label}: without it, the "
            f"{case.quantity} is {case.rounded(most.without)}."
        )

    def _goodness(self) -> Prose:
        """How closely a single least-squares fit follows its rows."""
        fit = self._fits[0]
        if self._fits[1:] or not fit.is_least_squares:
            return Prose("")
        return prose.goodness(fit, self._names, fit.explained)

    def _methods(self) -> Prose:
        analysis, first, names = self._together, self._fits[0], self._names
        settings, dropped = analysis.settings, analysis.n_dropped
        used = counted(analysis.n, "individual" if settings.get("count") else "observation")
        used += f", separately for each {names.column(settings['by'])}" if settings["by"] else ""
        used += f", after excluding {counted(dropped, 'incomplete row')}" if dropped else ""
        kept = listed(map(names.column, map(str, first.model.design.predictors or ["x"])))
        doses = Prose("Every resample kept the observed values of {kept}.", kept=kept)
        is_fixed = first.run.sampler.yields == "data" and first.model.design.predictors
        cases = [case for rows in self._groups for case in rows.parameters]
        return run_on(
            [
                prose.what_was_fitted(first, used),
                narrative.how_assessed(cases, first.run, doses if is_fixed else Prose("")),
                self._traces and prose.how_banded(self._fits, self._inverses),
                narrative.how_checked(analysis.coverage.runs),
                narrative.software_used(self.seed),
            ]
        )

    def _how_compared(self) -> Prose:
        """The methods of the standard errors side by side, and of the prediction error."""
        name, source = least_squares.sandwich_name(self._fits[0].run)
        return Prose(
            f"For comparison we give classical standard errors, sandwich errors ({{name}}; "
            f"{source}), and those of the jackknife (@quenouille1956; @tukey1958). Prediction "
            "error was estimated by cross-validation ({folds}) and by the .632 bootstrap "
            "(@efron1983).",
            name=name,
            folds=self._prediction.scheme,
        )

    def _stored(self) -> dict[str, Any]:
        stored = self._together._stored() | {
            "formula": self._fits[0].model.statistic.formula,
            "trials": self._trials,
            "fits": [
                {
                    "group": fit.part.group,
                    "residual_sd": fit.scatter if fit.is_least_squares else None,
                    "r_squared": fit.explained,
                    "failed_fits": int(np.isnan(fit.run.values).any(axis=1).sum()),
                }
                for fit in self._fits
            ],
            "curves": [trace.to_dict() for trace in self._traces],
            "inverse": [inverse.to_dict() for inverse in self._inverses],
            "influential": [vars(one) for one in self._influential],
        }
        if self._is_one_regression:
            stored["standard_errors"] = self._errors.to_dict("index")
            stored["prediction_error"] = vars(self._prediction)
        return stored
