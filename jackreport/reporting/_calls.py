"""The calls that templates make. Each shows the author's own content, or any result."""

from collections.abc import Collection, Iterable
from typing import Any

from jackreport._errors import InputError
from jackreport._render import Markdown, authors_labels, join, reference_list
from jackreport._results import Answer, Finding, bibtex_of
from jackreport.reporting import _elements as elements
from jackreport.reporting import _shared as shared
from jackreport.reporting._provenance import front_matter_sets


def title(title: object, author: object = "", *, subtitle: object = "") -> Markdown:
    """Set the title of the report.

    Text replaces the title in the front matter. A result gives a title that says what was
    estimated, unless the author has written one there.
    """
    if result := _as_result(title):
        title = "" if front_matter_sets("title") else result._heading()
    return elements.title(title, author, subtitle="" if front_matter_sets("subtitle") else subtitle)


def answer(*blocks: object) -> Markdown:
    """The boxed answer that opens a report: a result's own, or blocks of yours."""
    result = _as_result(blocks[0]) if len(blocks) == 1 else None
    return shared.answer_box(result) if result else elements.answer(*blocks)


def figure(
    figure: Any,
    caption: object = None,
    *,
    alt: object = None,
    label: str | None = None,
    **style: Any,
) -> Markdown:
    """A numbered figure.

    Parameters
    ----------
    figure : result, Figure or Axes
        A result gives its main figure. A matplotlib figure is shown and then closed.
    caption, alt : str
        `alt` says what the figure shows, for readers who cannot see it. A result has its own.
    label : str, optional
        Such as "fig-eggs", for `@fig-eggs` to refer to.
    **style
        `color`, `figsize`, and what matplotlib's `Axes.set` takes, such as `xlabel` or `ylim`.
    """
    authors_labels.update([label] if label else [])
    if result := _as_result(figure):
        figure, own = result._figure()
        caption, label = own if caption is None else caption, label or "fig-main"
        alt = alt or f"{own} {result.sentence()}"
    if caption is None or alt is None:
        raise InputError(
            "A figure needs a caption, and words for readers who cannot see it.",
            'Write figure(ax, "The caption.", alt="What it shows.").',
        )
    return elements.figure(figure, caption, alt=alt, label=label, **style)


def table(
    frame: Any,
    caption: object = None,
    *,
    label: str | None = None,
    bold_rows: Collection[int] = (),
    index: bool = False,
) -> Markdown:
    """A table. With a caption it is numbered.

    Parameters
    ----------
    frame : result, DataFrame or dict of columns
        A result gives its estimates and intervals, rounded, and marks those that are in doubt.
    caption : str, optional
    label : str, optional
        Such as "tbl-eggs", for `@tbl-eggs` to refer to.
    bold_rows : list of int
        The positions of rows to stress.
    index : bool
        Show a DataFrame's index.
    """
    authors_labels.update([label] if label else [])
    if result := _as_result(frame):
        return shared.summary_table(result, caption, label=label or "tbl-summary")
    return elements.table(frame, caption, label=label, bold_rows=bold_rows, index=index)


def findings(
    findings: Iterable[Finding] | Answer, *, otherwise: object = "No check raised a concern."
) -> Markdown:
    """A callout for each finding, the gravest first; of a result, those that doubt its answer."""
    if result := _as_result(findings):
        return shared.doubts(result, otherwise)
    return elements.findings(findings, otherwise=otherwise)  # type: ignore[arg-type]


def other_findings(result: Answer) -> Markdown:
    """The findings that `findings(result)` leaves out: notes, and lesser doubts."""
    return shared.other_findings(result)


def methods(result: Answer) -> Markdown:
    """The paragraph that says what was done. To reword it, edit the text of `result.methods()`."""
    return join(result._methods())


def references(*results: Answer) -> Markdown:
    """The works that the methods of these results cite, each once."""
    keys = [key for result in results for key in result._methods().sources()]
    return elements.bullets(reference_list(bibtex_of(keys)))


def _as_result(given: object) -> Answer | None:
    given = getattr(given, "__dict__", {}).get("analysis", given)  # as the released `run` wraps it
    return given if isinstance(given, Answer) else None
