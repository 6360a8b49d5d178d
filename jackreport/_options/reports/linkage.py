"""The options of the linkage report."""

from jackreport._options import _table as shared
from jackreport._options._option import Option
from jackreport._options._report import Report

REPORT = Report(
    "linkage",
    [
        Option(
            "pedigree",
            "InputPath",
            "example:island",
            "A .fam file, a .ped file or a table; or example:families.",
        ),
        Option("trait", "str | None", None, "The column to analyse, if there are several."),
        Option(
            "ibd",
            "InputPath | None",
            None,
            "Sharing as a list of pairs (Merlin's .ibd or .kin) or a square matrix.",
        ),
        Option(
            "model",
            "str | None",
            None,
            "Any of A, D, Q and E; by default AQE, or AE without sharing.",
        ),
        Option("covariates", "list[str]", [], "Columns to adjust for."),
        Option(
            "phenotypes",
            "InputPath | None",
            None,
            "A table of ids, trait and covariates, if the pedigree lacks them.",
        ),
        Option(
            "covariate_file",
            "InputPath | None",
            None,
            "A separate file of covariates; by default all its columns are used.",
        ),
        Option(
            "dat",
            "InputPath | None",
            None,
            "Merlin's list of the .ped file's columns, if it has another name.",
        ),
        Option(
            "id_column",
            "str | None",
            None,
            "That table's column of ids, if it is not named id or IID.",
        ),
        Option(
            "position",
            "float | str | None",
            None,
            "The position or marker to report on; by default, the peak. With several "
            "chromosomes, as in the scan: group2:12.5cM.",
        ),
        Option(
            "unlisted",
            'Literal["expected", "zero"]',
            "expected",
            "What pairs that the list leaves out share.",
        ),
        shared.READING.but(
            help="Options for a pedigree table: its columns id, father, mother, family, sex; "
            "sheet, delimiter."
        ),
        Option(
            "jackknives",
            'list[Literal["person", "family", "groups", "d"]]',
            ["person", "family", "groups", "d"],
            "What the jackknives delete: each person, each family, random groups, and d "
            "people at a time.",
        ),
        Option("groups", "int", 20, "The number of random groups."),
        Option("d", "int", 10, "People that the delete-d jackknife deletes."),
        Option("subsets", "int", 100, "Subsets of the delete-d jackknife."),
        shared.SEED,
        *shared.OF_A_LAB_REPORT,
        shared.TITLE.but(default="Linkage"),
    ],
)
