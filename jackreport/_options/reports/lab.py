"""The options of the lab report."""

from jackreport._options import _table as shared
from jackreport._options._option import Option
from jackreport._options._report import Report

REPORT = Report(
    "lab",
    [
        Option("student", "str", "", "The student's name or number. Each one gets different data."),
        shared.SEED.but(help="Change it to give the same class new data."),
        Option(
            "answers", "bool", False, "Show the answers, which makes the worksheet its own key."
        ),
        *shared.OF_ANY_REPORT,
        shared.TITLE.but(default="Resampling lab", help="The title of the worksheet."),
        shared.AUTHOR.but(help="The teacher or the course."),
    ],
)
