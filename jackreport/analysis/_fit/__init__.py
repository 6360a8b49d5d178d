"""A model or curve fitted to a table: its parameters, its band, and values read back from it."""
