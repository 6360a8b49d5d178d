"""A cross-check's last word in the terminal, and in the exit code."""

import sys
from collections.abc import Mapping
from typing import Any

import typer


def check_in(stored: Mapping[str, Any]) -> Mapping[str, Any]:
    """The cross-check in a result's JSON; empty if there is none."""
    check = stored if stored.get("kind") == "crosscheck" else stored.get("crosscheck")
    return check if isinstance(check, dict) and {"passed", "sentence"} <= check.keys() else {}


def conclude(stored: Mapping[str, Any]) -> None:
    """Say how the check in a result's JSON went, if it has one, and exit with 1 if it failed."""
    if not (check := check_in(stored)):
        return
    from jackreport.cli._terminal import wrapped

    left_out = check.get("skipped", []) if check["passed"] is not None else []
    failures = [f for f in stored.get("findings", []) if f["code"] == "crosscheck_failed"]
    lines = [" ".join([check["sentence"], *(finding["advice"] for finding in failures)])]
    sys.stdout.flush()
    for line in (*lines, *(f"Not checked: {reason}" for reason in left_out)):
        print(wrapped(line, indent="  "), file=sys.stderr)
    if check["passed"] is False:
        raise typer.Exit(1)
