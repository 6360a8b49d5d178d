"""What every result shares: findings, a verdict, words and sources."""

from jackreport._offer import offered

__getattr__, __dir__ = offered(__name__, __file__)
