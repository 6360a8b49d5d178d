"""The options of the phylogeny report."""

from jackreport._options import _table as shared
from jackreport._options._option import Option
from jackreport._options._report import Report

REPORT = Report(
    "phylogeny",
    [
        shared.DATA.but(
            default="example:simulated_dna",
            help="An alignment in FASTA, PHYLIP, NEXUS, Clustal, Stockholm, MSF or MEGA format.",
        ),
        Option("exclude", "list[str]", [], "Sequences to leave out."),
        Option(
            "alphabet",
            'Literal["dna", "protein"] | None',
            None,
            "Guessed from the letters if left out.",
        ),
        Option(
            "distance",
            'Literal["p", "JC69", "K80", "Poisson"] | None',
            None,
            "K80 for DNA, Poisson for protein.",
        ),
        Option(
            "deletion",
            'Literal["pairwise", "complete"]',
            "pairwise",
            "Skip a gap's column for its pairs, or for all.",
        ),
        Option(
            "outgroup",
            "list[str]",
            [],
            "Sequences that root the figure; by default, its midpoint does.",
        ),
        Option(
            "method", 'Literal["bootstrap", "jackknife"]', "bootstrap", "How columns are resampled."
        ),
        Option("delete", "float", 0.5, "The share of columns that the jackknife leaves out."),
        shared.RESAMPLES.but(default=1000, help="The number of resampled trees."),
        shared.SEED,
        shared.R_SEED,
        *shared.OF_A_LAB_REPORT,
        shared.TITLE.but(default="A tree and its support"),
    ],
)
