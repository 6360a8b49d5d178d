"""Tables as people save them, and example data."""

from jackreport._offer import offered

__all__ = ["Columns", "load_columns", "read_table"]
__getattr__, __dir__ = offered(__name__, __file__, __all__)
