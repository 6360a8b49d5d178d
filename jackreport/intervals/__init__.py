"""Pure functions from replicates to confidence points."""

from jackreport._offer import offered

__getattr__, __dir__ = offered(__name__, __file__)
