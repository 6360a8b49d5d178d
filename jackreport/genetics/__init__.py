"""Population genetics, phylogenies, heritability and linkage, on the core resamplers."""

from jackreport._offer import offered

__getattr__, __dir__ = offered(__name__, __file__)
