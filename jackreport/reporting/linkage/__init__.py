"""The linkage report: `load` reads, `analyze` computes, and the rest are its sections."""

from jackreport.genetics.linkage import load
from jackreport.reporting.linkage._analysis import analyze
from jackreport.reporting.linkage._sections import (
    answer,
    components,
    influence,
    lod,
    methods,
    pedigree,
    reproduce,
)

__all__ = [
    "analyze",
    "answer",
    "components",
    "influence",
    "load",
    "lod",
    "methods",
    "pedigree",
    "reproduce",
]
