"""Random streams: the default counter-based one, and R's."""

from jackreport._offer import offered

__getattr__, __dir__ = offered(__name__, __file__)
