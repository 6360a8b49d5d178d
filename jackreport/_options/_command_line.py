"""The command that makes a report again."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from jackreport._options._option import Option, is_given
from jackreport._options._report import Report, declared_report, report_names


def command_words(
    template: str, defaults: Mapping[str, Any], values: Mapping[str, Any]
) -> list[str]:
    """A built-in report's own command if it has one, and otherwise `jackreport render`."""
    if template in report_names() and (report := declared_report(template)).command:
        return _own_command(report, {**defaults, **values})
    words = ["jackreport", "render", template]
    for name, value in values.items():
        if value != defaults[name]:
            typed = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
            words += ["-P", f"{name}={typed}"]
    return words


def _own_command(report: Report, values: Mapping[str, Any]) -> list[str]:
    data = str(values["data"])
    words = ["jackreport", str(report.command), f"./{data}" if data.startswith("-") else data]
    replaced = {o.replaces for name, o in report.options.items() if is_given(values.get(name))}
    for name, option in report.options.items():
        if name == "data" or name in replaced or option.printed == "never":
            continue
        if option.parts:
            # A part can also be an option in its own right, as the sheet is.
            known = report.options | {part.name: part for part in option.parts}
            for part, value in (values.get(name) or {}).items():
                words += _flags(known[part], value) if part in known else []
        elif option.printed == "always" or option.is_changed(values.get(name)):
            words += _flags(option, values[name])
    return words


def _flags(option: Option, value: Any) -> Iterator[str]:
    if option.type == "bool":
        yield option.flag
        return
    if isinstance(value, Mapping):
        value = [f"{key}={item}" for key, item in value.items()]
    for item in value if isinstance(value, list | tuple) else [value]:
        if item is not None:
            text = str(int(item) if isinstance(item, bool) else item)
            yield from [f"{option.flag}={text}"] if text[:1] == "-" else [option.flag, text]
