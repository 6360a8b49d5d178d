"""A result computed outside the report, which stands in for the template's own analysis."""

import pickle
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from jackreport._errors import InputError, RenderError
from jackreport._render._document import Document, code_cell
from jackreport._render._session import scratch_folder

ANALYSIS_TAG = "analysis"
_FILE = "result.pickle"
_LOADING = (
    "from jackreport._render import given_result\n"
    "from jackreport.reporting import save_json\n"
    "result = given_result()\n"
    "save_json(result.to_dict())"
)


def with_given_result(document: Document) -> Document:
    """The document with its analysis cells replaced by one that loads the saved result."""
    if not any(ANALYSIS_TAG in cell.tags for cell in document.cells):
        raise RenderError(f'"{document.path.name}" has no cell tagged "{ANALYSIS_TAG}".')
    loading = code_cell(_LOADING, "the given result", tags=[ANALYSIS_TAG], include=False)
    first = next(cell for cell in document.cells if ANALYSIS_TAG in cell.tags)
    # The others stay, empty, since a notebook finds its outputs by their position.
    emptied = code_cell("", "the given result", include=False)
    cells = (
        loading if cell is first else emptied if ANALYSIS_TAG in cell.tags else cell
        for cell in document.cells
    )
    return replace(document, cells=tuple(cells))


def save_result(result: Any, folder: Path) -> None:
    import cloudpickle

    try:
        content = cloudpickle.dumps(result)
    except (pickle.PicklingError, TypeError) as error:
        raise InputError(
            f"This result cannot be handed to the report: {error}.",
            "Its statistic must not hold an open file, a connection or a lock.",
        ) from None
    # A user's own statistic may come from a module that only this process can find.
    (folder / _FILE).write_bytes(pickle.dumps(sys.path) + content)


def given_result() -> Any:
    """Read only from the render's own scratch folder, which no parameter can name."""
    if (folder := scratch_folder()) is None or not (folder / _FILE).exists():
        raise InputError(
            "This report was made from a result that was computed elsewhere.",
            "To run it again, replace this cell with your analysis, and call that `result`.",
        )
    with (folder / _FILE).open("rb") as file:
        sys.path += [entry for entry in pickle.load(file) if entry not in sys.path]
        return pickle.load(file)
