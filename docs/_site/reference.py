"""The reference's lists, as Markdown, from the package's own declarations."""

import contextlib
import inspect
import io
import re
from collections.abc import Iterable, Iterator
from importlib import import_module

from jackreport._render import declared_in, find_template, read_document, template_names
from jackreport._results import Prose
from jackreport._results._codes import FINDING_CODES
from jackreport.analysis._compare._comparison import Comparison
from jackreport.analysis._fit._result import Fit
from jackreport.cli import main
from jackreport.cli._app import _COMMANDS
from jackreport.io._examples import CREDITS
from jackreport.r._check_result import CrossCheck
from jackreport.resampling import METHODS
from jackreport.resampling._bootstrap._after_bootstrap import JackknifeAfterBootstrap
from jackreport.resampling._jackknife._block_scan import BlockScan
from jackreport.resampling._prediction._cross_validation import CrossValidation
from jackreport.resampling._prediction._optimism import PredictionError
from jackreport.stats import listing

MODULES = {
    "core": ["", ".stats", ".schemes", ".io"],
    "reporting": [
        ".reporting",
        ".reporting.estimate",
        ".reporting.compare",
        ".reporting.fit",
        ".plots",
    ],
    "r": [".r"],
    "genetics": [f".genetics.{n}" for n in ("popgen", "phylogeny", "heritability", "linkage")],
}
#: These come first in their module; the rest keep their order.
EVERYDAY = [
    "analyze",
    "compare",
    "fit",
    "report",
    "read_table",
    "bootstrap",
    "jackknife",
    "Analysis",
]
#: Results that functions return, but whose classes have no public name.
RETURNED = [
    Comparison,
    Fit,
    BlockScan,
    JackknifeAfterBootstrap,
    CrossValidation,
    PredictionError,
    CrossCheck,
]


def _table(headings: list[str], rows: Iterable[Iterable[object]]) -> Iterator[str]:
    yield ""
    for row in [headings, ["---"] * len(headings), *rows]:
        yield "| " + " | ".join(str(cell).replace("|", "\\|") for cell in row) + " |"
    yield ""


def _text(words: object) -> str:
    """Plain words as Markdown, starting with a capital."""
    plain = re.sub(r"[*_<\[$`]", r"\\\g<0>", str(words))
    return plain[:1].upper() + plain[1:]


def _place(name: str) -> int:
    return EVERYDAY.index(name) if name in EVERYDAY else len(EVERYDAY)


def _class(name: str) -> str:
    inherited = "BaseException, tuple, object"
    return f".. autoclass:: {name}()\n   :members:\n   :inherited-members: {inherited}\n"


def _documented(part: str) -> Iterator[str]:
    for ending in MODULES[part]:
        module = import_module("jackreport" + ending.replace(".schemes", ".resampling.schemes"))
        title = f"jr{ending}" if ending in ("", ".stats", ".schemes") else module.__name__
        yield f"## `{title}`\n\n```{{eval-rst}}\n.. currentmodule:: {module.__name__}\n"
        values = {name: getattr(module, name) for name in sorted(module.__all__, key=_place)}
        for name, value in values.items():
            if inspect.isfunction(value):
                yield f".. autofunction:: {name}\n"
        for name, value in values.items():
            if inspect.isclass(value) and value.__module__.startswith("jackreport"):
                yield _class(name)
        yield "```\n"


def returned() -> Iterator[str]:
    yield "```{eval-rst}"
    yield from (_class(f"{result.__module__}.{result.__name__}") for result in RETURNED)
    yield "```\n"


def commands() -> Iterator[str]:
    for name in _COMMANDS:
        with contextlib.redirect_stdout(printed := io.StringIO()):
            main([name, "--help"])
        yield f"## {name}\n\n```text\n{printed.getvalue()}```\n"


def parameters() -> Iterator[str]:
    for name in template_names():
        document = read_document(find_template(name))
        yield f"## {name}\n\n{document.metadata['summary']}"
        rows = (
            [f"`{p.name}`", _text(p.help), f"`{p.default_as_typed}`"]
            for p in declared_in(document).values()
        )
        yield from _table(["Parameter", "Meaning", "Default"], rows)


def statistics() -> Iterator[str]:
    for heading, rows in listing().items():
        yield f"## {heading}"
        cells = ([f"`{name}`", _text(meaning), _text(takes)] for name, meaning, takes in rows)
        yield from _table(["Name", "What it is", "Takes"], cells)


def methods() -> Iterator[str]:
    rows = (
        [
            f"`{name}`",
            _text(method.title),
            _text(method.description),
            "Our own, after " * method.ours + str(Prose(method.source)),
        ]
        for name, method in METHODS.items()
    )
    yield from _table(["Name", "In reports", "What it is", "Source"], rows)


def findings() -> Iterator[str]:
    for topic, codes in FINDING_CODES.items():
        yield f"## {topic}"
        rows = ([f"`{code}`", _text(meaning)] for code, meaning in codes.items())
        yield from _table(["Code", "It is raised when"], rows)


def examples() -> Iterator[str]:
    rows = ([f"`example:{name}`", _text(credit)] for name, credit in sorted(CREDITS.items()))
    yield from _table(["Name", "What it is, and whose"], rows)


#: A page asks for one with the line `<!-- generated: NAME -->`.
LISTS = {f.__name__: f for f in (commands, parameters, statistics, methods, findings, examples)}
LISTS["returned"] = returned
LISTS |= {part: lambda part=part: _documented(part) for part in MODULES}
