"""The heritability report: `load` reads, `compare` computes, and the rest are its sections."""

from jackreport.genetics.heritability import load
from jackreport.reporting.heritability._comparison import compare
from jackreport.reporting.heritability._sections import (
    answer,
    bootstrap,
    data,
    estimates,
    intervals,
    likelihood,
    methods,
    reproduce,
)

__all__ = [
    "answer",
    "bootstrap",
    "compare",
    "data",
    "estimates",
    "intervals",
    "likelihood",
    "load",
    "methods",
    "reproduce",
]
