"""Result files: strict JSON with a schema number."""

import json
import math
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from jackreport._errors import InputError

SCHEMA = 1


def as_json_values(value: Any) -> Any:
    """A deep copy in JSON's own types, with None for NaN and infinity."""
    if isinstance(value, Mapping):
        return {str(key): as_json_values(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [as_json_values(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, str | int) else str(value)


def read_result(path: str | os.PathLike[str]) -> dict[str, Any]:
    """Open the JSON that a report or `--json` saved, in this release or any earlier one.

    Parameters
    ----------
    path : str or path
        The file.

    Returns
    -------
    dict
        What the result's `to_dict` gave. An open end or an undefined value is None.

    Notes
    -----
    Every result has these keys, though a file from the first release lacks some:

    - `schema`, `version`, `kind`: the format's number, jackreport's version, and which analysis
    - `sentence`, `verdict`, `summary`: the answer, and its table as a list of rows
    - `findings`: the fields of each `Finding`

    An estimate also has:

    - `n`, `n_dropped`: the rows used and left out
    - `seed`: its `stream` ("default" or "R") and `value`
    - `settings`: the statistic, columns, scheme, `scheme_options` and every other option
    - `terms`: for each `group` and `term`, its `n`, `estimate`, `recommended` method and `reason`;
      the `se` and `bias` of its `jackknife` and `bootstrap`; its `intervals`, each with `method`,
      `level`, `low`, `high`, `low_mc_error` and `high_mc_error`; and its `permutation` test, which
      is None or has `pvalue`, `mc_error`, `exact` and `n_resamples`

    The blocks report's `terms` give `estimate`, `rho`, the `recommended` method, and under
    `methods` the `se`, `low` and `high` of each. Its `scan` is the table of block lengths.

    Examples
    --------
    >>> import jackreport as jr
    >>> food = jr.read_table("example:engel")["foodexp"]
    >>> import json, pathlib
    >>> result = jr.analyze(food, "median", n_resamples=999, seed=1)
    >>> _ = pathlib.Path("food.json").write_text(json.dumps(result.to_dict()))
    >>> round(jr.read_result("food.json")["summary"][0]["estimate"])
    583
    """
    try:
        stored = json.loads(Path(path).read_bytes())  # also UTF-16, as PowerShell's > writes it
    except OSError as error:
        raise InputError(f'"{path}" cannot be read: {error.strerror}.') from None
    except ValueError as error:
        raise InputError(f'"{path}" is not JSON: {error}.') from None
    schema = stored.get("schema") if isinstance(stored, dict) else None
    if not isinstance(schema, int):
        raise InputError(f'"{path}" is not a jackreport result: it has no schema number.')
    if schema > SCHEMA:
        raise InputError(
            f'"{path}" has schema {schema}, and this jackreport reads up to {SCHEMA}.',
            "Upgrade jackreport to open it.",
        )
    return stored
