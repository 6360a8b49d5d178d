"""A fit's main figure: the data, the curve and its band, with the residuals."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from jackreport import plots
from jackreport._results import Names, listed, titled
from jackreport._rounding import percent, significant
from jackreport.analysis._fit._inverse import Inverse
from jackreport.analysis._fit._rows import response_name, response_unit
from jackreport.analysis._fit._traces import Trace
from jackreport.io import as_text


class Picture:
    """`labels` name the groups. With `fan`, the fits to some resamples are drawn too."""

    def __init__(
        self,
        traces: Sequence[Trace],
        inverses: Sequence[Inverse],
        names: Names,
        labels: dict[str | None, str],
        *,
        fan: bool,
    ) -> None:
        self.inverses, self.names, self.labels, self.fan = inverses, names, labels, fan
        self.fit = traces[0].fit
        self.panels: dict[Any, list[Trace]] = {}
        for trace in traces:
            alike = self.panels.setdefault(trace.column, [])
            if not alike or (trace.levels is None) == (alike[0].levels is None):
                alike.append(trace)

    def draw(self, ax: Any = None) -> list[Any]:
        """On given axes there is room for the first predictor alone."""
        first, *others = self.panels.values()
        if ax is not None:
            self._curves(first, ax)
            return [ax]
        if not others:
            above, below = plots.fit_and_residuals()
            series = self._curves(first, above)
            plots.residual_plot(series, categories=first[0].levels is not None, ax=below)
            above.set_xlabel("")
            plots.label_axes(below, x=self.names.axis(str(first[0].column)), y="Residual")
            above.figure.align_ylabels()
            return [above, below]
        *axes, last = plots.panels(len(others) + 2, columns=3 if others[2:] else 2, height=2.4)
        for traces, panel in zip(self.panels.values(), axes, strict=True):
            self._curves(traces, panel, key=panel is axes[0])
        series = [replace(self._series(t, None), x=t.points.fitted) for t in self._most_pooled()]
        plots.residual_plot(series, ax=last).set_xscale("log" if first[0].log_y else "linear")
        plots.label_axes(last, x="Fitted value", y="Residual")
        return [*axes, last]

    def caption(self) -> str:
        fit, names, level = self.fit, self.names, percent(self.fit.level)
        traces = [panel[0] for panel in self.panels.values()]
        first, y = traces[0], response_name(fit, names)
        x = listed(names.column(str(trace.column)) for trace in traces)
        axes = {
            (True, True): ", on logarithmic axes",
            (True, False): ", on a logarithmic axis",
            (False, True): f", with {y} on a logarithmic axis",
        }.get((all(trace.log_x for trace in traces), first.log_y), "")
        subject = f'The proportion of "{y}"' if fit.is_binary else f"The data: {y}"
        said = [f"{subject} against {x}{axes}."]
        if any(trace.points.binned for trace in traces):
            said.append("Each point pools rows with neighbouring values.")
        if any(trace.levels is None for trace in traces):
            said.append(
                f"The line is the fit, and the shading its pointwise {level} confidence band."
            )
            said.append("Thin lines are the fits to the first resamples." if self.fan else "")
        if any(trace.levels is not None for trace in traces):
            said.append(f"For a category, the diamond is the fit and the bar its {level} interval.")
        if any(np.isfinite(inverse.estimate) for inverse in self.inverses):
            said.append(
                f"Dotted lines read {x} from the curve, and the bar is its {level} interval."
            )
        if len(traces) > 1:
            said.append("Other predictors are held at their median or commonest value,")
        elif first.held:
            held = (f"{names.column(str(c))} at {_shown(v)}" for c, v in first.held.items())
            said.append(f"The fit holds {listed(held)},")
        if first.held:
            said.append("and each point is moved to match, keeping its distance from the fit.")
        residuals = "Pearson residuals" if fit.family else "residuals"
        if fit.model.design.response_logarithm:
            residuals += f" of {fit.model.design.response_title(names)}"
        said.append(f"{'Last panel' if len(traces) > 1 else 'Below'}: the {residuals}.")
        return " ".join(filter(None, said))

    def _most_pooled(self) -> list[Trace]:
        return max(self.panels.values(), key=lambda traces: len(traces[0].points.x))

    def _curves(self, traces: list[Trace], ax: Any, *, key: bool = True) -> list[plots.Series]:
        first, names = traces[0], self.names
        levels = first.levels and list(dict.fromkeys(v for t in traces for v in t.levels or ()))
        series = [self._series(trace, levels) for trace in traces]
        plots.fitted_curves(
            series,
            levels=levels and [names.group(as_text(level)) for level in levels],
            log_x=all(trace.log_x for trace in traces),
            log_y=all(trace.log_y for trace in traces),
            shares=self.fit.is_binary,
            key=key,
            ax=ax,
        )
        y = titled(response_name(self.fit, names), response_unit(self.fit, names))
        y = f'Proportion of "{y}"' if self.fit.is_binary else y
        plots.label_axes(ax, x=names.axis(str(first.column)), y=y)
        return series

    def _series(self, trace: Trace, levels: list[Any] | None) -> plots.Series:
        points, name = trace.points, [self.labels[trace.fit.part.group]]
        if trace.within:
            column, level = trace.within
            name.append(f"{self.names.column(str(column))} {self.names.group(as_text(level))}")
        x, grid = points.x, trace.grid
        if levels:
            grid = pd.Index(levels).get_indexer(trace.levels)
            x = grid[np.round(x).astype(int)]
        return plots.Series(
            ", ".join(filter(None, name)),
            *(x, points.y, points.residuals, grid, trace.band),
            trace.resampled() if self.fan and not levels else None,
            [(i.response, i.estimate, *i.ends) for i in self.inverses if i.trace is trace],
        )


def _shown(value: Any) -> str:
    return significant(value) if isinstance(value, float) else str(value)
