"""The teaching lab: a student's worksheet, whose Python is run and whose R gives the same."""

import contextlib
import io
import textwrap
import unicodedata
import zlib
from dataclasses import dataclass
from typing import Any

import numpy as np

from jackreport._errors import require_choice
from jackreport._render import Markdown, code, join, markdown
from jackreport._results import unwarned
from jackreport.reporting import _elements as blocks
from jackreport.streams import RSeed

__all__ = ["Exercise", "Worksheet", "figure"]

_R_SETUP = "library(bootstrap)"
_PYTHON_SETUP = (
    "import numpy as np\nimport pandas as pd\nimport jackreport as jr\nfrom jackreport import r"
)
_SEEDS = 10**8
_SEEDS_EACH = 20


@dataclass(frozen=True)
class Exercise:
    """The code as it is shown, and the `values` that running the Python left behind."""

    r: str
    python: str
    values: dict[str, Any]

    def code(self) -> Markdown:
        """The R beside the Python."""
        return _side_by_side(self.r, self.python)

    def result(self) -> Markdown:
        """The dict named `result`, as a table."""
        found = self.values["result"]
        table = blocks.table({name: np.ravel(value).tolist() for name, value in found.items()})
        return join(blocks.heading("Result", 4), table)


class Worksheet:
    """One student's lab. The draws depend on the name and the seed, and on nothing else."""

    def __init__(self, student: str = "", seed: int = 1, answers: bool = False) -> None:
        name, self._answers = unicodedata.normalize("NFC", student.strip()), answers
        self.seed = RSeed(seed).value
        if name:
            self.seed = zlib.crc32(f"{seed}:{name}".encode()) % _SEEDS * _SEEDS_EACH
        self.exercises: list[Exercise] = []

    def setup(self) -> Markdown:
        """The lines to run before any exercise."""
        return _side_by_side(_R_SETUP, _PYTHON_SETUP)

    def run(self, *, r: str, python: str) -> Exercise:
        """Run the Python of the next exercise. In both sources, SEED stands for its seed."""
        seed = str((self.seed + len(self.exercises)) % (2**31 - 1))
        r, python = (textwrap.dedent(text).strip().replace("SEED", seed) for text in (r, python))
        values: dict[str, Any] = {}
        with unwarned(), contextlib.redirect_stdout(io.StringIO()):
            exec(f"{_PYTHON_SETUP}\n{python}", values)
        self.exercises.append(Exercise(r, python, values))
        return self.exercises[-1]

    def answer(self, text: str, **values: Any) -> Markdown | None:
        """An answer for the key, filled from `values` and the last exercise's `result`."""
        if not self._answers:
            return None
        known = {**self.exercises[-1].values["result"], **values}
        filled = markdown(" ".join(text.split()), **known)
        return blocks.callout(filled, kind="tip", title="Answer")


def _side_by_side(r: str, python: str) -> Markdown:
    return blocks.side_by_side(
        join(markdown("**R**"), code(r, "r")),
        join(markdown("**Python**"), code(python)),
    )


def figure(name: str, exercise: Exercise, caption: str, *, alt: str) -> Markdown:
    """One of the lab's own figures, labelled "fig-" and its name. For others, use `rp.figure`."""
    from jackreport.plots import FIGURES

    require_choice("lab figure", name, FIGURES)
    return blocks.figure(FIGURES[name](exercise.values), caption, alt=alt, label=f"fig-{name}")
