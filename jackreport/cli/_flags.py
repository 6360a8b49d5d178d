"""A command's flags and help, from the options that its report declares."""

import functools
import inspect
import re
from collections.abc import Callable, Mapping
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from jackreport._errors import InputError
from jackreport._options import (
    Group,
    Option,
    Report,
    Spelling,
    declared_report,
    is_given,
    spelling_as,
)

Command = Callable[..., None]
_KEYWORD = inspect.Parameter.KEYWORD_ONLY
_READ_AS: dict[str, Any] = {"int": int | None, "float": float | None, "bool": bool}
_READ_AS |= dict.fromkeys(["list", "dict"], list[str] | None)
_DATA = typer.Argument(
    metavar="DATA", help="A data file, - for standard input, or an example such as example:engel."
)


class GroupedHelp(TyperCommand):
    """Lists each flag under its `rich_help_panel`, in plain text."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        headings = ["Arguments", *(group.value for group in Group), "Options"]
        rows: dict[str, list[tuple[str, str]]] = {heading: [] for heading in headings}
        for parameter in self.get_params(ctx):
            if row := parameter.get_help_record(ctx):
                other = "Arguments" if parameter.param_type_name == "argument" else "Options"
                rows[getattr(parameter, "rich_help_panel", None) or other].append(row)
        if not rows[Group.QUESTION.value]:  # so few flags need no headings
            rows["Options"][:0] = rows.pop(Group.REPORT.value)
        for heading in filter(rows.get, headings):
            with formatter.section(heading):
                formatter.write_dl(rows[heading])


def takes_options_of(name: str | Report, *, writes_report: bool) -> Callable[[Command], Command]:
    """Give a command a report's options as flags. Its first argument gets those that were given."""
    report = declared_report(name) if isinstance(name, str) else name
    offered = [
        option
        for option in report.options.values()
        if option.name != "data" and (writes_report or option.group is not Group.REPORT)
    ]
    shown = [part for option in offered for part in option.parts or [option]]
    flagged = [*shown, *report.refused.values()]

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_options(data: str, **values: Any) -> None:
            typed = {option.name: _value(option, values.pop(option.name)) for option in flagged}
            with spelling_as(Spelling(flags={option.name: option.flag for option in shown})):
                command(_checked(report, offered, {"data": data, **typed}), **values)

        own = list(inspect.signature(command).parameters.values())[1:]
        parameters = [
            inspect.Parameter("data", _KEYWORD, annotation=Annotated[str, _DATA]),
            *(_parameter(option, hidden=option.name in report.refused) for option in flagged),
            *(parameter.replace(kind=_KEYWORD) for parameter in own),
        ]
        with_options.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        with_options.__annotations__ = {known.name: known.annotation for known in parameters}
        return with_options

    return decorate


def _kind(option: Option) -> str:
    return option.type.removesuffix(" | None").partition("[")[0]


def _parameter(option: Option, hidden: bool) -> inspect.Parameter:
    flag = typer.Option(
        option.flag,
        metavar=option.metavar,
        help=_help(option),
        hidden=hidden,
        rich_help_panel=option.group.value,
    )
    annotation = Annotated[_READ_AS.get(_kind(option), str | None), flag]  # type: ignore[valid-type]
    default = False if _kind(option) == "bool" else None
    return inspect.Parameter(option.name, _KEYWORD, default=default, annotation=annotation)


def _help(option: Option) -> str:
    sentences = [option.help, option.detail]
    if choices := re.findall(r'"(.+?)"', option.type):
        sentences.append(f"One of {', '.join(choices)}.")
    if _kind(option) in ("list", "dict"):
        sentences.append("Repeatable.")
    if is_given(option.default):
        sentences.append(f"[default: {option.default}]")
    return " ".join(filter(None, sentences))


def _value(option: Option, typed: Any) -> Any:
    if _kind(option) != "dict" or not typed:
        return typed
    pairs = {}
    for text in typed:
        key, equals, value = text.rpartition("=") if option.cut_last else text.partition("=")
        if not equals:
            hint = f'Write it as "{option.metavar}".'
            raise InputError(f'Cannot read "{option.flag} {text}".', hint)
        pairs[key] = value
    return pairs


def _checked(report: Report, offered: list[Option], typed: Mapping[str, Any]) -> dict[str, Any]:
    """The options that were given, as a template takes them. A slip is told before any work."""
    given = {name: v for name, v in typed.items() if v is not None and v is not False}
    for name, option in report.refused.items():
        report.refuse(name, given.pop(name, None), option.flag)
    for option in offered:
        if parts := {p.name: given.pop(p.name) for p in option.parts if p.name in given}:
            given[option.name] = parts
        if option.name in given and option.replaces in given:
            other = report.options[option.replaces].flag
            raise InputError(
                f"{other} and {option.flag} cannot be used together.", "Leave one out."
            )
    report.values(given)
    return given
