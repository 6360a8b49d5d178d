"""Trees from sequence alignments, with bootstrap or jackknife support for each branch."""

from jackreport.genetics.phylogeny._distances import distances
from jackreport.genetics.phylogeny._read import read
from jackreport.genetics.phylogeny._result import TreeSupport
from jackreport.genetics.phylogeny._sequences import Alignment
from jackreport.genetics.phylogeny._support import (
    bootstrap,
    jackknife,
    neighbour_joining,
)
from jackreport.genetics.phylogeny._tree import Tree

__all__ = [
    "Alignment",
    "Tree",
    "TreeSupport",
    "bootstrap",
    "distances",
    "jackknife",
    "neighbour_joining",
    "read",
]
