"""The blocks a template shows. Each is Markdown that both engines read alike."""

import base64
import io
import itertools
import json
import numbers
import os
import re
import textwrap
from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING, Any

from jackreport._errors import InputError, require_choice
from jackreport._render import (
    BROKEN_OPENING,
    CALLOUT_KINDS,
    Markdown,
    as_metadata,
    current_session,
    escape,
    fenced,
    join,
    markdown,
    under_quarto,
)
from jackreport._results import Finding, gravest_first
from jackreport._rounding import significant
from jackreport.reporting._saving import saving

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_CALLOUT_OF_SEVERITY = {
    "note": ("note", "Note"),
    "warning": ("warning", "Take care"),
    "severe": ("important", "Serious problem"),
}
_NUMBER_LIKE = re.compile(
    r"(at least|at most)?[-−+<>≤≥(\[ ]*(\d|\.\d|∞)([-−+\d.,;e×^%∞–†‡)\]\s]|to)*"
)
_NO_VALUE = "–"
_DOTS_PER_INCH, _PRINTED_DOTS_PER_INCH = 200, 600
_LARGEST_SVG_BYTES = 1_500_000
_unlabelled = itertools.count(1)


def title(title: object, author: object = "", *, subtitle: object = "") -> Markdown:
    """Set the title of the report, in place of the one in its front matter."""
    fields = {"title": title, "subtitle": subtitle, "author": author}
    lines = [
        f"{name}: {json.dumps(as_metadata(value), ensure_ascii=False)}"
        for name, value in fields.items()
        if value
    ]
    return Markdown("\n".join(["---", *lines, "---"]) if lines else "")


def heading(text: object, level: int = 2) -> Markdown:
    """A heading; the main sections of a report are level 2."""
    return Markdown(f"{'#' * level} {escape(text)}")


def answer(*blocks: object) -> Markdown:
    """The boxed answer that opens a report."""
    box = 'width: 100%, inset: 11pt, fill: rgb("#eef4fa"), stroke: (left: 3pt + rgb("#0b5c94"))'
    return _div('.answer custom-style="Answer"', _typst(f"#block({box})["), *blocks, _typst("]"))


def bullets(items: Iterable[object], *, numbered: bool = False) -> Markdown:
    """A list of items."""
    marker = "1.  " if numbered else "-   "
    bodies = (textwrap.indent(escape(item).strip(), "    ")[4:] for item in items)
    return Markdown("\n".join(marker + body for body in bodies))


def ref(label: str) -> Markdown:
    """A link reading "Figure 2" or "Table 1"."""
    return Markdown(f"@{_checked_label(label, 'tbl' if label.startswith('tbl-') else 'fig')}")


def callout(body: object, *, kind: str = "note", title: object = None) -> Markdown:
    """A box that stands out: a note, tip, warning, important or caution."""
    require_choice("kind of callout", kind, CALLOUT_KINDS)
    return _div(f".callout-{kind}", heading(title) if title else None, body)


def findings(
    findings: Iterable[Finding], *, otherwise: object = "No check raised a concern."
) -> Markdown:
    """A callout for each finding, the gravest first."""
    return join([_finding(finding) for finding in gravest_first(findings)] or otherwise)


def _finding(finding: Finding) -> Markdown:
    kind, name = _CALLOUT_OF_SEVERITY[finding.severity]
    about = ", ".join(str(part) for part in (finding.group, finding.term) if part)
    advice = markdown("**What to do.** {advice}", advice=finding.advice) if finding.advice else None
    return callout(
        [finding.message, advice], kind=kind, title=f"{name}: {about}" if about else name
    )


def side_by_side(left: object, right: object) -> Markdown:
    """Two columns where the page has room for them."""
    return _div(
        ".side-by-side",
        _typst("#layout(page => { let pair = grid(columns: (1fr, 1fr), column-gutter: 1em, ["),
        _div(".side", left),
        _typst("], ["),
        _div(".side", right),
        # A pair that fits in half a page is kept on one.
        _typst("]); let tall = measure(block(width: page.width, pair)).height > 12cm"),
        _typst("block(pair, breakable: tall) })"),
    )


def table(
    frame: Any,
    caption: object = None,
    *,
    label: str | None = None,
    bold_rows: Collection[int] = (),
    index: bool = False,
) -> Markdown:
    """A DataFrame, or a dict of columns, as a table. With a caption it is numbered."""
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        frame = pd.DataFrame({name: list(column) for name, column in frame.items()}, dtype=object)
    columns = [(frame.index.name or "", frame.index)] if index else []
    columns += list(frame.items())
    bold = set(bold_rows)
    rows = zip(*(_column(name, values, bold) for name, values in columns), strict=True)
    grid = Markdown("\n".join(f"| {' | '.join(row)} |" for row in rows))
    if caption is None:
        return grid
    label = _checked_label(label, "tbl")
    if saving.kind:
        cells = ([_cell(name), *map(_cell, values)] for name, values in columns)
        saving.table(label, zip(*([_unmarked(c) for c in one] for one in cells), strict=True))
    return _div(f"#{label}", grid, _caption(caption))


def _unmarked(cell: Markdown) -> str:
    return Markdown(re.sub(r"(\\.)|\*", r"\1", cell.source)).plain


def _column(name: object, values: Iterable[object], bold: set[int]) -> list[str]:
    header, cells = Markdown(escape(name)), [_cell(value) for value in values]
    shown = [cell.plain for cell in cells if cell.plain not in ("", _NO_VALUE)]
    numeric = 2 * sum(bool(_NUMBER_LIKE.fullmatch(cell)) for cell in shown) > len(shown)
    # Pandoc shares out the page in proportion to these dashes.
    longest_word = max(map(len, header.plain.split()), default=0)
    dashes = "-" * (min(max([longest_word, *map(len, shown)]), 45) + 3)
    body = [
        f"**{cell.source}**" if row in bold and cell else cell.source
        for row, cell in enumerate(cells)
    ]
    return [header.source, f"{dashes}:" if numeric else f":{dashes}", *body]


def _cell(value: Any) -> Markdown:
    import pandas as pd

    if pd.api.types.is_scalar(value) and pd.isna(value):
        value = _NO_VALUE
    elif isinstance(value, numbers.Real) and not pd.api.types.is_bool(value):
        is_whole = isinstance(value, numbers.Integral)
        value = str(value).replace("-", "−") if is_whole else significant(float(value), 4)
    return Markdown(escape(value).replace("\n", " ").strip())


def figure(
    figure: Any, caption: object, *, alt: object, label: str | None = None, **style: Any
) -> Markdown:
    """A numbered figure from a matplotlib Figure or Axes, which is then closed.

    `alt` says in words what the figure shows, for readers who cannot see it.
    """
    drawn, label = _figure_of(figure), _checked_label(label, "fig")
    if style:
        from jackreport.plots import restyle

        restyle(drawn.axes, **style)
    if saving.kind:
        content = _saved(drawn, saving.kind, for_print=True)
        saving.path_for(label, saving.kind).write_bytes(content)
    session = current_session()
    for_typst = os.environ.get("QUARTO_FIG_FORMAT") == "svg"
    vector = _svg(drawn) if for_typst or (session and session.vector_figures) else None
    source = vector if for_typst and vector else _data_uri("png", _saved(drawn, "png"))
    words = alt.plain if isinstance(alt, Markdown) else str(alt)
    words = words.replace("{{<", BROKEN_OPENING) if under_quarto() else words
    attributes = f'fig-alt="{escape(words)}" width="{min(drawn.get_figwidth(), 6.5):.2f}in"'
    if vector and not for_typst:
        attributes += f' vector="{vector}"'
    if drawn.canvas.manager is not None:
        import matplotlib.pyplot as plt

        plt.close(drawn)
    image = Markdown(f"![]({source}){{{attributes}}}")
    return _div(f"#{label}", image, _caption(caption))


def _figure_of(drawing: Any) -> "Figure":
    import numpy as np

    first = np.asarray(drawing, dtype=object).flat[0]
    if not hasattr(first, "figure"):
        raise InputError(
            f"A {type(drawing).__name__} cannot be shown as a figure.",
            "Pass a matplotlib Figure or Axes.",
        )
    return first.figure.figure


def _svg(drawn: "Figure") -> str | None:
    content = _saved(drawn, "svg")
    return _data_uri("svg+xml", content) if len(content) <= _LARGEST_SVG_BYTES else None


def _saved(drawn: "Figure", kind: str, *, for_print: bool = False) -> bytes:
    import matplotlib

    buffer = io.BytesIO()
    # A figure with a layout engine already fits, and cropping would draw it twice.
    crop = None if drawn.get_layout_engine() else "tight"
    undated = {{"svg": "Date", "pdf": "CreationDate"}.get(kind, "Software"): None}
    # Journals ask for text that can be edited, and refuse matplotlib's usual Type 3 fonts.
    fonts: dict[Any, Any] = {"svg.fonttype": "none" if for_print else "path", "pdf.fonttype": 42}
    dots = _PRINTED_DOTS_PER_INCH if for_print else _DOTS_PER_INCH
    with matplotlib.rc_context({"svg.hashsalt": "jackreport", **fonts}):
        drawn.savefig(buffer, format=kind, dpi=dots, bbox_inches=crop, metadata=undated)
    return buffer.getvalue()


def _data_uri(subtype: str, content: bytes) -> str:
    return f"data:image/{subtype};base64,{base64.b64encode(content).decode()}"


def _caption(caption: object) -> Markdown:
    source = " ".join(escape(caption).split("\n")).strip()
    # Quarto reads braces at the end of a caption as attributes.
    return Markdown(source + "." if source.endswith("}") else source)


def _checked_label(label: str | None, prefix: str) -> str:
    if label is None:
        return f"{prefix}-unlabelled-{next(_unlabelled)}"
    if not re.fullmatch(rf"{prefix}-[A-Za-z0-9]+([-_][A-Za-z0-9]+)*", label):
        raise InputError(
            f'"{label}" cannot be a label.',
            f'Use "{prefix}-" and then letters, digits and hyphens.',
        )
    return label


def _div(attributes: str, *blocks: object) -> Markdown:
    return Markdown(f"::: {{{attributes}}}\n\n{join(*blocks).source}\n\n:::")


def _typst(source: str) -> Markdown:
    return Markdown(fenced(source, "=typst"))
