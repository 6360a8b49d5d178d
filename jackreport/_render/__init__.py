"""Documents, their parameters, the two engines and batches. It knows no statistics."""

from jackreport._offer import offered

__getattr__, __dir__ = offered(__name__, __file__)
