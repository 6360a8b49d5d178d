"""Compares what was recorded with what is computed today, as JSON values."""

import json
import math
import re
from fnmatch import fnmatchcase

import numpy as np
import pandas as pd

LONGEST_KEPT = 12
# Fields that may be reworded, and those that describe the machine.
PROSE = {"message", "advice", "reason", "note", "verdict", "quantity"}
MACHINE = {"version", "versions", "R", "rpy2", "boot", "skipped"}
DECIMAL = re.compile(r"(\d+\.\d+(?:e-?\d+)?)")


def plain(value):
    """JSON's own types, with ten digits, and a word for a number that is not finite."""
    if isinstance(value, pd.DataFrame):
        value = value.to_dict("records")
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float):
        return float(f"{value:.10g}") if math.isfinite(value) else str(value)
    return value


def is_number(value):
    return isinstance(value, int | float) and not isinstance(value, bool)


def flattened(value):
    return [x for item in value for x in flattened(item)] if isinstance(value, list) else [value]


def condensed(value):
    """Each long array becomes its start and sums, which a changed or moved element alters."""
    if isinstance(value, dict):
        return {key: condensed(item) for key, item in value.items()}
    if not isinstance(value, list):
        return value
    items = flattened(value)
    if len(items) <= LONGEST_KEPT or not all(x is None or is_number(x) for x in items):
        return [condensed(item) for item in value]
    numbers = np.nan_to_num(np.array(items, dtype=float))
    weights = np.linspace(1, 2, len(items))
    # Positive and negative parts are summed apart, because a sum near 0 is all rounding error.
    sums = [weights @ numbers.clip(min=0), weights @ numbers.clip(max=0)]
    return {"size": len(items), "missing": items.count(None), "start": items[:3]} | {
        "weighted sums": plain(sums)
    }


def machine_keys(row):
    """Of many values, a cross-check shows the worst pair, which rounding error picks."""
    many = re.search(r"(replicates|values)$", str(row.get("quantity")))
    return MACHINE | {"ours", "r", "tolerance"} if many else MACHINE


def same_value(then, now, tolerance):
    if isinstance(then, float) and is_number(now):
        return math.isclose(then, now, rel_tol=tolerance, abs_tol=tolerance / 1000)
    if isinstance(then, str) and isinstance(now, str) and then != now:  # such as a Newick tree
        old, new = DECIMAL.split(then), DECIMAL.split(now)
        pairs = zip(old[1::2], new[1::2], strict=False)
        close = all(same_value(float(a), float(b), tolerance) for a, b in pairs)
        return close and old[::2] == new[::2]
    return then == now


def losses(then, now, path, tolerance=1e-6, departures=()):
    """A line for each recorded key, row or value that is gone or changed. Additions are free.

    Where a path matches a pattern in `departures`, the key has to stay but its value may differ.
    """

    def inside(old, new, key):
        return losses(old, new, f"{path}/{key}", tolerance, departures)

    if any(fnmatchcase(path, pattern) for pattern in departures):
        return []
    if isinstance(then, dict) and isinstance(now, dict):
        lost = [f"{path}/{key} is gone" for key in then if key not in now]
        kept = [key for key in then if key in now and key not in PROSE | machine_keys(then)]
        return lost + [line for key in kept for line in inside(then[key], now[key], key)]
    if isinstance(then, list) and isinstance(now, list):
        if now and all(isinstance(row, dict) for row in then + now):
            return _lost_rows(then, now, inside)
        if len(then) == len(now):
            pairs = enumerate(zip(then, now, strict=True))
            return [line for place, (old, new) in pairs for line in inside(old, new, place)]
    if same_value(then, now, tolerance):
        return []
    return [f"{path} was {str(then)[:200]}, and is {str(now)[:200]}"]


def _lost_rows(then, now, inside):
    """Rows may be added or reordered, so each old row is held against the closest unused one."""
    unused, unmatched, lost = list(now), [], []
    for place, row in enumerate(then):
        name = row.get("code") or row.get("method") or place
        match = next((i for i, new in enumerate(unused) if not inside(row, new, name)), None)
        if match is None:
            unmatched.append((name, row))
        else:
            del unused[match]
    for name, row in unmatched:
        lost += min((inside(row, new, name) for new in unused or [None]), key=len)
    return lost


def as_text(value, depth=3, indent=""):
    """JSON with a line for each entry down to `depth`, so that it is small and its diffs read."""
    entries = value.values() if isinstance(value, dict) else value
    line = json.dumps(value, ensure_ascii=False)
    if not depth or len(line) < 100 or not isinstance(value, dict | list):
        return line
    keys = [f"{json.dumps(k, ensure_ascii=False)}: " for k in value] if entries is not value else []
    lines = [
        f"{indent} {keys[place] if keys else ''}{as_text(entry, depth - 1, indent + ' ')}"
        for place, entry in enumerate(entries)
    ]
    return "\n".join([line[0], ",\n".join(lines), indent + line[-1]])
