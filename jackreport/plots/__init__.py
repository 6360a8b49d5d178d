"""Figures from plain arrays, in one style.

Each takes `ax=` and returns the matplotlib Axes it drew on. Labels are shown literally.
"""

from jackreport._offer import offered

__all__ = [
    "forest",
    "influence",
    "normal_quantiles",
    "panels",
    "raw_data",
    "replicate_histogram",
    "scatter",
]
__getattr__, __dir__ = offered(__name__, __file__, __all__)
