"""Square matrices in files, with or without ids along their edges."""

import os
from pathlib import Path

import numpy as np
import pandas as pd

from jackreport._errors import InputError, some
from jackreport.genetics._phenotypes import as_numbers
from jackreport.io import read_table


def existing(path: str | os.PathLike[str], what: str) -> Path:
    """The path, if a file is there."""
    found = Path(path).expanduser()
    if not found.is_file():
        raise InputError(f'There is no {what} at "{path}".', "Check the name and the folder.")
    return found


def read_square(path: Path) -> pd.DataFrame:
    """A NumPy file, a bare grid of numbers, or a grid with ids above it and perhaps beside it."""
    if path.suffix.lower() == ".npy":
        try:
            return pd.DataFrame(np.load(path, allow_pickle=False))
        except (ValueError, EOFError) as error:
            raise InputError(f'"{path.name}" is not a NumPy matrix.', str(error)) from None
    cells = read_table(path, header=False, text=True)
    first, ids = cells.iloc[0].tolist(), None
    if len(cells) == cells.shape[1] + 1:
        ids = first
    elif len(cells) == cells.shape[1] and _has_margins(cells):
        ids = cells.iloc[1:, 0].tolist()
    elif len(cells) != cells.shape[1]:
        raise InputError(
            f'"{path.name}" has {len(cells)} rows and {cells.shape[1]} columns.',
            "A matrix of pairs is square, with or without a header of ids.",
        )
    size = len(cells) if ids is None else len(ids)
    grid = cells.iloc[-size:, -size:]
    # In a grid of plain numbers, a comma inside a cell can only be a decimal mark.
    grid = grid.apply(lambda column: column.str.replace(",", ".")).replace("", np.nan)
    return pd.DataFrame(as_numbers(grid, f'matrix in "{path.name}"'), index=ids, columns=ids)


def _has_margins(cells: pd.DataFrame) -> bool:
    corner = str(cells.iat[0, 0]).replace(",", ".")
    if pd.notna(pd.to_numeric(corner, errors="coerce")):
        return False
    across, down = cells.iloc[0, 1:].tolist(), cells.iloc[1:, 0].tolist()
    # R writes the column name of id 7 as X7.
    differing = [
        name for name, top in zip(down, across, strict=True) if top not in (name, f"X{name}")
    ]
    if differing:
        raise InputError(
            f"The ids beside the matrix differ from those above it, at {some(differing, 3)}.",
            "Put rows and columns in the same order.",
        )
    return True
