"""The options of the popgen report."""

from jackreport._options import _table as shared
from jackreport._options._option import Option
from jackreport._options._report import Report

REPORT = Report(
    "popgen",
    [
        shared.DATA.but(
            default="example:admixture", help="Genotypes: a .vcf, .vcf.gz, .bed or .geno file."
        ),
        Option(
            "populations",
            "InputPath | None",
            None,
            "A table of samples and populations; a VCF needs one.",
        ),
        Option("keep", "list[str]", [], "Use only these populations."),
        Option("chromosomes", "list[str]", [], "Use only these chromosomes."),
        Option(
            "genetic_map",
            "InputPath | None",
            None,
            "A .map file, or a table of chromosome, position and cM.",
        ),
        Option(
            "cm_per_mb",
            "float | None",
            None,
            "A constant recombination rate, in place of a genetic map.",
        ),
        Option(
            "map_unit",
            'Literal["cM", "Morgans"] | None',
            None,
            "By default cM in a .bim, Morgans in a .snp.",
        ),
        Option(
            "pseudo_haploid",
            'Literal["auto"] | bool | list[str]',
            "auto",
            "Samples or populations with one allele a site.",
        ),
        Option(
            "min_maf",
            "float | None",
            None,
            "Skip sites whose minor allele is rarer than this, such as 0.05.",
        ),
        Option(
            "check_hash",
            "bool",
            True,
            "Refuse a packed .geno whose .ind or .snp has changed since it was written.",
        ),
        Option(
            "statistics",
            "list[str]",
            [],
            'Such as "f4(A, B; C, D)" or "f3(A; *, *)"; by default every f3 and D.',
        ),
        Option(
            "focus", "str | None", None, 'The statistic to examine closely, such as "fst(A, B)".'
        ),
        Option(
            "date",
            "list[str]",
            [],
            "To date a mixture: the admixed population, then its two sources.",
        ),
        Option("min_cm", "float", 0.5, "The shortest distance in the decay curve."),
        Option("max_cm", "float", 30.0, "The longest distance in the decay curve."),
        Option(
            "block_cm",
            "float | None",
            None,
            "Block length in centimorgans; by default 5, or 5 Mb with no map.",
        ),
        Option("block_bp", "float | None", None, "Block length in base pairs instead."),
        Option("block_sites", "int | None", None, "Block length in sites instead."),
        Option("by_chromosome", "bool", False, "Make each chromosome one block instead."),
        shared.ADJACENT.but(help="Correct errors for correlation between neighbouring blocks."),
        shared.LEVEL,
        shared.RESAMPLES.but(help="The number of bootstrap resamples."),
        shared.SEED,
        *shared.OF_A_LAB_REPORT,
        shared.TITLE.but(default="Population structure and admixture"),
    ],
)
