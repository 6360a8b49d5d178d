"""Block-jackknifed population statistics, straight from genotype files."""

from jackreport.genetics.popgen._collection import GenomeStatistics
from jackreport.genetics.popgen._genotypes import Genotypes
from jackreport.genetics.popgen._read import from_dosages, read
from jackreport.genetics.popgen._result import GenomeJackknife
from jackreport.genetics.popgen._rolloff import AdmixtureDate, rolloff
from jackreport.genetics.popgen._statistics import (
    d,
    f2,
    f3,
    f4,
    f4_ratio,
    fst,
    heterozygosity,
    statistics,
)

__all__ = [
    "AdmixtureDate",
    "GenomeJackknife",
    "GenomeStatistics",
    "Genotypes",
    "d",
    "f2",
    "f3",
    "f4",
    "f4_ratio",
    "from_dosages",
    "fst",
    "heterozygosity",
    "read",
    "rolloff",
    "statistics",
]
