"""The options that several reports share. One that a single report has stands in `reports/`."""

from jackreport._options._option import Group, Option

# fmt: off
DATA = Option("data", "InputPath", "example:engel", "A data file, or example:NAME.", "DATA")
COLUMNS = Option(
    "columns", "list[str]", [],
    "The columns to analyse; not needed if the file has only one of numbers.", "NAME",
    flag="--column", detail="An expression will do, as in 'log(mass)'.",
)
STATISTIC = Option(
    "statistic", "StatisticName | None", None,
    "A name, file.py:function or file.R; the mean if left out.", "NAME",
    detail="Such as median, sd, correlation or shannon; `jackreport statistics` lists them all.",
)
FORMULA = Option(
    "formula", "str | None", None, 'Estimate a model\'s coefficients, as in "y ~ x".', "TEXT",
    excludes=("statistic", "columns", "between", "permutation"),
)
MODEL = Option(
    "model", "str | None", None, "The model for the formula; least squares if left out.", "NAME",
    detail="One of ols, logit, probit, poisson, robust, 'quantile(0.9)', 'glm(family=gamma)' or "
    "'gee(family=binomial)'; or a curve: michaelis_menten, logistic4, exponential, "
    "logistic_growth, power, or nls for a formula with parameters of your own.",
    needs=("formula",),
)
BY = Option(
    "by", "str | None", None, "Repeat the analysis for each group in this column.", "COLUMN"
)
BETWEEN = Option(
    "between", "str | None", None,
    "Compare the groups in this column: first seen minus second.", "COLUMN",
)
GROUPS = Option(
    "groups", "list[str]", [], "Use only these groups, in this order.", "LABEL",
    flag="--group", needs=("between", "by"),
)
WHERE = Option(
    "where", "str | None", None, "Keep only the rows that meet this condition.", "CONDITION",
    detail="As in \"dose > 0 and sex == 'f'\".",
)
COUNT = Option(
    "count", "str | None", None, "Each row stands for as many individuals as this column says.",
    "COLUMN",
)
SUCCESS = Option(
    "success", "str | None", None, "The category that counts as 1, for a proportion.", "LABEL"
)

INDEPENDENT = Option(
    "independent", "bool", False, "The columns are separate samples, not pairs.",
    None, Group.DESIGN, excludes=("between",),
)
STRATA = Option(
    "strata", "str | None", None, "Resample within each stratum in this column.",
    "COLUMN", Group.DESIGN,
)
CLUSTER = Option(
    "cluster", "str | None", None, "Resample and delete whole clusters, named in this column.",
    "COLUMN", Group.DESIGN,
)

LEVEL = Option("level", "float", 0.95, "The confidence level.", "SHARE", Group.INTERVALS)
ALTERNATIVE = Option(
    "alternative", 'Literal["two-sided", "less", "greater"]', "two-sided",
    "Which ends the interval has.", "SIDE", Group.INTERVALS,
)
RESAMPLES = Option(
    "resamples", "int", 9999, "How many resamples to draw.", "N", Group.INTERVALS,
    keyword="n_resamples",
)
SEED = Option(
    "seed", "int", 1, "The same seed gives the same numbers.", "N", Group.INTERVALS,
    printed="always",
)
R_SEED = Option(
    "r_seed", "int | None", None,
    "Draw what R draws after set.seed() with this number, in place of the seed.",
    "N", Group.INTERVALS, replaces="seed",
)
CONVENTION = Option(
    "convention", 'Literal["default", "bootstrap", "boot"]', "default",
    "Match an R package's intervals.", "NAME", Group.INTERVALS,
)
METHODS = Option(
    "methods", "list[str]", [], 'Slow intervals to add, such as "calibrated".',
    "NAME", Group.INTERVALS, flag="--method",
    detail="auto_v1 lets the first release's rule make the recommendation.",
)
SCHEME = Option(
    "scheme", "str | None", None, 'How to resample, such as "stationary"; single rows if left out.',
    "NAME", Group.INTERVALS,
    detail="One of iid; moving, circular or stationary blocks; residual or wild, for a formula; "
    "balanced, bayesian, poisson, smoothed, parametric, m_out_of_n or subsampling. Options go in "
    "brackets, as in 'moving(block_size=10)'.",
)

BLOCKS = Option(
    "blocks", "int | None", None, "Jackknife: delete each of this many runs of rows.",
    "N", Group.JACKKNIFE, keyword="n_blocks", excludes=("block_size",),
)
BLOCK_SIZE = Option(
    "block_size", "int | None", None, "Jackknife: delete runs of this many rows.",
    "N", Group.JACKKNIFE,
)
SHUFFLE = Option(
    "shuffle", "bool", False, "Jackknife: make the blocks random groups.", None, Group.JACKKNIFE
)
ADJACENT = Option(
    "adjacent", "bool", False, "Jackknife: allow for correlation between neighbouring blocks.",
    None, Group.JACKKNIFE,
)
DELETE_D = Option(
    "delete_d", "int | None", None, "Jackknife: delete subsets of this many rows.",
    "D", Group.JACKKNIFE, keyword="d",
)
JACKKNIFE = Option(
    "jackknife", 'Literal["delete-1-2", "infinitesimal"] | None', None,
    "Another kind of jackknife.", "KIND", Group.JACKKNIFE, keyword="variant",
)
JACKKNIFE_WEIGHTS = Option(
    "jackknife_weights", 'Literal["size", "equal"] | None', None,
    "How much each block or cluster counts.", "RULE", Group.JACKKNIFE, keyword="weights",
)
JACKKNIFE_CENTER = Option(
    "jackknife_center", 'Literal["mean", "estimate"]', "mean",
    "What the jackknife's spread is measured about.", "AT", Group.JACKKNIFE, keyword="center",
)
PERMUTATION = Option(
    "permutation", 'Literal["independent", "paired", "association"] | None', None,
    "Add a permutation test.", "KIND", Group.INTERVALS,
)

WORKERS = Option(
    "workers", "int | None", None, "How many processor cores to use.", "N", Group.COMPUTING,
    excludes=("scheduler",), printed="never",
)
SCHEDULER = Option(
    "scheduler", "str | None", None, "The address of a Dask cluster to run on.",
    "ADDRESS", Group.COMPUTING, printed="never",
)

SHEET = Option(
    "sheet", "str | None", None, "The sheet of a workbook, or the table of an R or Prism file.",
    "NAME", Group.READING,
)
_WAYS_TO_READ = tuple(option.but(group=Group.READING) for option in [
    Option("delimiter", "str", None, "comma, semicolon, tab, space or one character.", "MARK"),
    Option("decimal", "str", None, "The decimal mark: point or comma.", "MARK"),
    Option("encoding", "str", None, "The text encoding, such as cp1250.", "NAME"),
    Option("header", "int", None, "The row of column names, or 0 for none.", "ROW"),
    Option("rows", "str", None, "The rows that are data, such as 2-9 or 2-9,12.", "ROWS"),
    Option("na", "list[str]", [], "One more way to write a missing value.", "TEXT"),
    Option("unit", "list[str]", [], "A unit to remove from numbers, as in '12 mg'.", "TEXT"),
    Option("replace", "dict", {}, "Read a cell as a value: '<1=0.5'.", "CELL=VALUE", cut_last=True),
])
READING = Option(
    "reading", "dict", {},
    f"Options for reading: {', '.join(part.name for part in _WAYS_TO_READ)}.",
    None, Group.READING, parts=_WAYS_TO_READ,
)

TITLE = Option("title", "str", "", "The title of the report.", "TEXT", Group.REPORT)
AUTHOR = Option("author", "str", "", "Who the report is by.", "NAME", Group.REPORT)
LABELS = Option(
    "labels", "dict", {}, 'Names to show for columns or groups, as in {"wt": "Egg mass (mg)"}.',
    "NAME=LABEL", Group.REPORT, flag="--label",
    detail='As a flag: "wt=Egg mass (mg)". A unit in brackets follows the numbers it belongs to.',
)
INTRODUCTION = Option(
    "introduction", "TextOrMarkdownFile", "", "Your own opening words, or a .md file of them.",
    "TEXT", Group.REPORT,
)
DISCUSSION = Option(
    "discussion", "TextOrMarkdownFile", "", "Your own words on the results, or a .md file of them.",
    "TEXT", Group.REPORT,
)
BRIEF = Option(
    "brief", "bool", False, "Leave out the appendices, for a report of two pages or less.",
    None, Group.REPORT,
)
FIGURES = Option(
    "figures", 'Literal["svg", "pdf", "png"] | None', None,
    "Also save each figure as a file, and each table as CSV.", "KIND", Group.REPORT,
)
COVERAGE_RUNS = Option(
    "coverage_runs", "int | None", None, "The size of the coverage check; 0 leaves it out.",
    "N", Group.REPORT,
)
CROSSCHECK = Option(
    "crosscheck", "bool", False, "Repeat the computation in R, and compare the two.",
    None, Group.COMPUTING,
)
R_STATISTIC = Option(
    "r_statistic", "InputPath | None", None, "An .R file that ends with your own statistic, in R.",
    "FILE", Group.COMPUTING,
)
# fmt: on

#: An option added here reaches every report that analyses a table.
OF_ANY_TABLE = (WHERE, COUNT, SUCCESS, SHEET, READING)
#: An option added here reaches every report.
OF_ANY_REPORT = (TITLE, AUTHOR)
#: Those of a report that is laid out as a lab report.
OF_A_LAB_REPORT = (*OF_ANY_REPORT, LABELS, INTRODUCTION, DISCUSSION, BRIEF, FIGURES)
OF_THE_JACKKNIFE = (
    *(BLOCKS, BLOCK_SIZE, SHUFFLE, ADJACENT, DELETE_D),
    *(JACKKNIFE, JACKKNIFE_WEIGHTS, JACKKNIFE_CENTER),
)

SHARED = {value.name: value for value in list(vars().values()) if isinstance(value, Option)}
