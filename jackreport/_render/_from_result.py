"""`jr.report`: the report of a result that is already computed."""

import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from jackreport._errors import InputError, JackreportWarning
from jackreport._render._locations import TEMPLATES
from jackreport._render._produce import Rendered, open_template, render_report
from jackreport._render._templates import template_names


def report(
    result: Any,
    path: str | os.PathLike[str],
    to: str | Sequence[str] | None = None,
    *,
    title: str | None = None,
    author: str | None = None,
    labels: Mapping[str, str] | None = None,
    introduction: str | None = None,
    discussion: str | None = None,
    brief: bool = False,
    figures: str | None = None,
    engine: str = "auto",
) -> Path:
    """Write the report of a result, without running its analysis again.

    Parameters
    ----------
    result : result
        What `analyze`, `from_replicates` or another whole analysis returned.
    path : str or path
        The report, or a folder for it. The result's JSON is saved beside it.
    to : str or sequence of str, optional
        Any of html, pdf, docx, md and ipynb. By default the ending of `path`, or else html.
    title, author : str, optional
        By default the title says what was estimated.
    labels : dict, optional
        The names to show for columns and groups, as in {"wt": "Egg mass (mg)"}.
    introduction, discussion : str, optional
        Your own text, or the path of a .md file.
    brief : bool
        Leave out the appendices.
    figures : {"svg", "pdf", "png"}, optional
        Also save each figure in that form, and each table as CSV.
    engine : {"auto", "quarto", "builtin"}
        "auto" uses Quarto where it is installed.

    Returns
    -------
    Path
        The first report written.

    Examples
    --------
    >>> import jackreport as jr
    >>> result = jr.analyze([12.1, 9.8, 14.3, 11.0, 10.4, 13.7, 12.9, 9.1], "mean", seed=1)
    >>> jr.report(result, "plants.html", title="Seedling height").name
    'plants.html'
    """
    chosen: dict[str, Any] = {"title": title, "author": author, "brief": brief, "figures": figures}
    chosen |= {"introduction": introduction, "discussion": discussion, "labels": labels}
    rendered = render_result(result, chosen, to=to, output=path, engine=engine)
    for notice in rendered.notices:
        warnings.warn(notice, JackreportWarning, stacklevel=2)
    return rendered.paths[0]


def render_result(result: Any, chosen: Mapping[str, Any], *, engine: str, **where: Any) -> Rendered:
    """`chosen` holds the options of a lab report, and `where` those of `render_report`."""
    template = replace(open_template(_template_for(result), engine), repeatable=False)
    given = {name: value for name, value in chosen.items() if value}
    result = result._labelled(given.pop("labels")) if "labels" in given else result
    where.setdefault("name", template.document.path.stem.removeprefix("_of-"))
    return render_report(template, given, analyse=lambda _: result, **where)


def _template_for(result: Any) -> str:
    stored = result.to_dict() if hasattr(result, "findings") and hasattr(result, "to_dict") else {}
    # Such a template has no parameters that could make its result, so it is not listed.
    if (unlisted := TEMPLATES / f"_of-{stored.get('kind')}.qmd").is_file():
        return str(unlisted)
    if stored.get("kind") not in template_names():
        raise InputError(
            f"There is no report for this {type(result).__name__}.",
            "Give the result of a whole analysis, such as jr.analyze(data, statistic). To start "
            "from a data file, use jr.render.",
        )
    return str(stored["kind"])
