"""Snapshots of the gallery's text and JSON, rendered with the overrides in reports/quick.

    python -m tests.reporting.gallery diff [ENTRY...]    what a fresh render changes
    python -m tests.reporting.gallery accept [ENTRY...]  make a fresh render the snapshot
    python -m tests.reporting.gallery full [ENTRY...]    reports/ENTRY.md against a full-size render

With no entry named, each takes every entry that has a snapshot.
"""

import argparse
import contextlib
import difflib
import json
import math
import re
import tempfile
from decimal import Decimal
from pathlib import Path

import jackreport as jr
from reports.build import GALLERY, entries, quick_parameters, template_of
from tests.release.comparing import as_text, condensed, machine_keys

SNAPSHOTS = Path(__file__).resolve().with_name("snapshots")
MOST_ROWS = 30
NUMBER = re.compile(r"([-−]?\d+(?:\.\d+)?(?:e[-−+]?\d+)?)")
# What differs from one machine or day to the next, and the padding that follows from it.
INCIDENTAL = [
    (re.escape(GALLERY.as_posix()), GALLERY.name),
    (r" \\\n +", " "),
    (r"(?m)^(\| Software) .*", r"\1 | (versions) |"),
    (r"\b(R|boot|rpy2|jackreport|Python) \d+(\.\d+){2,}", r"\1 (version)"),
    (r"\b\d{4}-\d\d-\d\d\b", "(date)"),
    (r"\]\([\w-]+_files/[^)]+\)", "](figure)"),
    (r"(?<=\S)  +", " "),
    (r"-{4,}", "---"),
    # A cross-check's rounding errors, and the worst pair of many, which they pick.
    (r"\d\s×\s10<sup>−1\d</sup>", "0"),
    (
        r"(?m)^(\| (?:All [\d,]+ [a-z -]+|Jackknife [a-z ]*values)) \|[^|]+\|[^|]+",
        r"\1 | (a pair) ",
    ),
]


def snapshot_entries():
    return [entry for entry in entries() if (SNAPSHOTS / f"{entry}.md").exists()]


def render(entry, folder, formats=("md",), quick=True):
    with contextlib.chdir(folder if quick else GALLERY.parent):
        parameters = quick_parameters(entry) if quick else f"{GALLERY.name}/{entry}.yml"
        output = Path(folder, f"{entry}.{formats[0]}")
        return jr.render(
            template_of(entry), parameters, to=formats, output=output, engine="builtin"
        )


def steady_text(text):
    for pattern, replacement in INCIDENTAL:
        text = re.sub(pattern, replacement, text)
    return text


def steady_values(value):
    """Six digits, no versions, and long tables as columns, which `condensed` then sums up."""
    if isinstance(value, dict):
        varying = machine_keys(value)
        return {k: "(machine)" if k in varying else steady_values(v) for k, v in value.items()}
    if isinstance(value, list):
        if len(value) > MOST_ROWS and all(isinstance(row, dict) for row in value):
            keys = dict.fromkeys(key for row in value for key in row)
            return steady_values({key: [row.get(key) for row in value] for key in keys})
        return [steady_values(item) for item in value]
    return float(f"{value:.6g}") if isinstance(value, float) else value


def snapshot_of(report):
    """The snapshot's files, by name, for a report that was rendered as Markdown among others."""
    page, saved = report.with_suffix(".md"), report.with_suffix(".json")
    files = {page.name: steady_text(page.read_text(encoding="utf-8"))}
    if saved.exists():
        values = condensed(steady_values(json.loads(saved.read_bytes())))
        files[saved.name] = steady_text(as_text(values, depth=4)) + "\n"
    return files


def same_number(then, now, rounded):
    old, new = (Decimal(number.replace("−", "-")) for number in (then, now))
    if old == new or max(abs(old), abs(new)) < 1e-9:
        return True
    if "." not in then + now:
        return False
    if rounded:  # another processor can tip the last of several printed digits
        _, digits, exponent = old.as_tuple()
        return len(digits) >= 3 and abs(old - new) <= Decimal(10) ** exponent
    return math.isclose(old, new, rel_tol=1e-4, abs_tol=1e-7)


def diff(name, then, now):
    """A unified diff, without the lines whose numbers differ by no more than rounding error."""
    old, new = then.splitlines(), now.splitlines()
    shapes = ([NUMBER.sub("0", line) for line in lines] for lines in (old, new))
    for i, j, size in difflib.SequenceMatcher(None, *shapes, autojunk=False).get_matching_blocks():
        for step in range(size):
            pairs = zip(NUMBER.findall(old[i + step]), NUMBER.findall(new[j + step]), strict=True)
            if all(same_number(a, b, rounded=name.endswith(".md")) for a, b in pairs):
                new[j + step] = old[i + step]
    lines = difflib.unified_diff(old, new, name, f"{name}, fresh", n=1, lineterm="")
    return "".join(f"{line}\n" for line in lines)


def changes(report):
    fresh = snapshot_of(report)
    kept = {p.name: p.read_text(encoding="utf-8") for p in SNAPSHOTS.glob(f"{report.stem}.*")}
    return "".join(diff(name, kept.get(name, ""), fresh.get(name, "")) for name in fresh | kept)


def accept(report):
    """Rewrite only the files that changed, so that rounding error stays out of the history."""
    fresh = snapshot_of(report)
    SNAPSHOTS.mkdir(exist_ok=True)
    for path in SNAPSHOTS.glob(f"{report.stem}.*"):
        if path.name not in fresh:
            path.unlink()
    for name, text in fresh.items():
        path = SNAPSHOTS / name
        if not path.exists() or diff(name, path.read_text(encoding="utf-8"), text):
            path.write_text(text, encoding="utf-8", newline="\n")


def gallery_changes(report):
    pages = (path.read_text(encoding="utf-8") for path in (GALLERY / report.name, report))
    return diff(report.name, *map(steady_text, pages))


def main():
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("action", choices=["diff", "accept", "full"])
    parser.add_argument("entries", nargs="*")
    given = parser.parse_args()
    if unknown := set(given.entries) - set(entries()):
        parser.error(f"no entry {', '.join(sorted(unknown))}; there are {', '.join(entries())}")
    differs = False
    for entry in given.entries or snapshot_entries():
        with tempfile.TemporaryDirectory() as folder:
            report = render(entry, folder, quick=given.action != "full")
            found = gallery_changes(report) if given.action == "full" else changes(report)
            if given.action == "accept":
                accept(report)
            elif found:
                differs = True
            print(found or f"{entry}: no change", flush=True)
    return int(differs)


if __name__ == "__main__":
    raise SystemExit(main())
