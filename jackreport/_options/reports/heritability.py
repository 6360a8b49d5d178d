"""The options of the heritability report."""

from jackreport._options import _table as shared
from jackreport._options._option import Option
from jackreport._options._report import Report

REPORT = Report(
    "heritability",
    [
        shared.DATA.but(
            default="example:plants",
            help="A table with the response and the columns; or, with phenotypes, genotypes, a"
            " relationship matrix or columns by id.",
        ),
        Option(
            "response",
            "str | None",
            None,
            "The column to explain; in PLINK's and GCTA's files, by default the first trait.",
        ),
        shared.COLUMNS.but(
            help="The columns that explain it; by default, every other numeric one."
        ),
        Option("covariates", "list[str]", [], "Columns to adjust for."),
        Option(
            "phenotypes",
            "InputPath | None",
            None,
            "A table of ids, response and covariates; a .bed file's .fam by default.",
        ),
        Option(
            "covariate_file",
            "InputPath | None",
            None,
            "A separate file of covariates; by default all its columns are used.",
        ),
        Option(
            "min_maf",
            "float | None",
            None,
            "Skip sites whose minor allele is rarer than this, such as 0.01.",
        ),
        Option(
            "id_column",
            "str | None",
            None,
            "The column of ids, if it is not named id, IID or sample.",
        ),
        Option(
            "n_columns",
            "int | None",
            None,
            "How many columns a ready-made matrix came from; Dicker's estimator needs it.",
        ),
        shared.READING.but(
            help="Options for reading the table: sheet, delimiter, decimal, encoding, header, na."
        ),
        Option(
            "form",
            'Literal["unbiased", "published"]',
            "unbiased",
            "The form of EigenPrism and Dicker's estimator.",
        ),
        shared.LEVEL,
        Option(
            "d", "int | None", None, "Rows that the delete-d jackknife deletes; by default, half."
        ),
        Option("subsets", "int", 200, "Subsets of the delete-d jackknife."),
        shared.RESAMPLES.but(
            default=10000, help="Simulated responses for ALBI and the parametric bootstrap."
        ),
        Option(
            "effort",
            'Literal["auto", "quick", "all"]',
            "auto",
            "Whether to run the slow methods; auto does if they take seconds.",
        ),
        shared.SEED,
        *shared.OF_A_LAB_REPORT,
        shared.TITLE.but(default="Heritability"),
    ],
)
