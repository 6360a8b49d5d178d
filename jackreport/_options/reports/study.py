"""The options of the study report."""

from jackreport._options import _table as shared
from jackreport._options._option import Option
from jackreport._options._report import Report

REPORT = Report(
    "study",
    [
        Option(
            "definition",
            "InputPath | None",
            None,
            "A Python file defining generate, truth, methods and grid.",
        ),
        Option(
            "scenario",
            "str | None",
            None,
            "A named population, such as lognormal; without a file, exponential.",
        ),
        shared.STATISTIC.but(help="A name, or file.py:function; without a file, the mean."),
        Option(
            "truth",
            "float | None",
            None,
            "The true value; a named population knows it for built-in statistics.",
        ),
        Option("grid", "dict", {}, "The values of each axis, such as {n: [10, 20, 50]}."),
        shared.METHODS.but(help="The methods to compare, by name.", detail=""),
        Option("runs", "int", 300, "The number of simulated data sets in each setting."),
        shared.LEVEL,
        shared.ALTERNATIVE.but(help="Which ends the intervals have."),
        shared.RESAMPLES.but(default=1999, help="The number of resamples in each bootstrap."),
        shared.SEED,
        shared.WORKERS.but(
            type="int | str | None",
            help="A count of processes (-1 for every core), or a Dask scheduler.",
        ),
        Option(
            "checkpoint",
            "str | None",
            None,
            "A file that keeps finished runs, so that a stopped study resumes.",
        ),
        Option("x", "str | None", None, "The axis of the grid that runs along the figures."),
        Option(
            "show",
            'list[Literal["coverage", "length", "misses", "variance", "estimates"]]',
            [],
            "The sections to show; by default, all that the methods allow.",
        ),
        *(option for option in shared.OF_A_LAB_REPORT if option is not shared.LABELS),
        shared.TITLE.but(default="How far each method can be trusted"),
    ],
)
