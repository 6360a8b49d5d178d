"""R, in a child process."""

from jackreport._offer import offered

__getattr__, __dir__ = offered(__name__, __file__)
