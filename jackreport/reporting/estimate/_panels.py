"""A panel for each estimate of an analysis."""

from collections.abc import Callable
from typing import Any

from jackreport import plots
from jackreport._results import capitalized
from jackreport.analysis import Analysis, Case
from jackreport.plots import label_axes, label_panels

_MOST_IN_DETAIL = 12


def detailed(results: Analysis) -> list[Case]:
    """The estimates that get figures and tables of their own."""
    return results._estimates[:_MOST_IN_DETAIL]


def is_single(results: Analysis) -> bool:
    return len(results._estimates) == 1


def grid(results: Analysis, draw: Callable[[Case, Any, str], None]) -> list[Any]:
    cases = detailed(results)
    axes = plots.panels(len(cases), height=2.4 if len(cases) <= 3 else 1.9)
    for case, ax in zip(cases, axes, strict=True):
        draw(case, ax, "")
        label_axes(ax, title=case.label)
        if not ax.get_subplotspec().is_first_col():  # type: ignore[union-attr]
            ax.set_ylabel("")
    return axes


def labelled(results: Analysis, axes: list[Any]) -> list[Any]:
    alike = {case.axis for case in results._estimates}
    label_panels(axes, alike.pop() if len(alike) == 1 else capitalized(results._quantity))
    return axes
