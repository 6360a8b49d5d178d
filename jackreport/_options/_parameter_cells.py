"""Writes each built-in template's parameters, which Quarto and papermill need as literal text.

After changing an option, run `python -m jackreport._options._parameter_cells templates`.
"""

import json
import re
import sys
import textwrap
from pathlib import Path

from jackreport._options._option import Option
from jackreport._options._report import Report, declared_report, report_names

_CELL = re.compile(r"(?<=#\| tags: \[parameters\]\n).*?(?=^```)", re.DOTALL | re.MULTILINE)
_BY_NAME = re.compile(r"^parameters = dict\(.*?\)$", re.DOTALL | re.MULTILINE)
# papermill reads an annotation only if it is this plain, but any type in a comment.
_PLAIN_TYPE = re.compile(r"(str|int|float|bool|dict|list|\[|\])+")
_WIDTH = 96


def refreshed(source: str, report: Report) -> str:
    """A template with its parameters cell, and any `parameters = dict(...)`, written afresh."""
    cell = "".join(f"{_declaration(option)}\n" for option in report.options.values())
    names = " ".join(f"{name}={name}," for name in report.options)
    lines = textwrap.indent(textwrap.fill(names, _WIDTH), "    ")
    source = _CELL.sub(lambda _: cell, source, count=1)
    return _BY_NAME.sub(lambda _: f"parameters = dict(\n{lines}\n)", source, count=1)


def _declaration(option: Option) -> str:
    default = option.default
    literal = json.dumps(default) if isinstance(default, str | list | dict) else repr(default)
    if _PLAIN_TYPE.fullmatch(option.type):
        return f"{option.name}: {option.type} = {literal}  # {option.help}"
    return f"{option.name} = {literal}  # type: {option.type.replace(' ', '')}  {option.help}"


if __name__ == "__main__":
    for name in report_names():
        path = Path(sys.argv[1], f"{name}.qmd")
        text = refreshed(path.read_text(encoding="utf-8"), declared_report(name))
        path.write_text(text, encoding="utf-8", newline="\n")
