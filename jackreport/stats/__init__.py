"""Statistics beyond the built-in names, and ways to describe your own."""

from jackreport._offer import offered

__all__ = ["custom", "from_means", "model", "ols", "quantile", "trimmed_mean"]
__getattr__, __dir__ = offered(__name__, __file__, __all__)
