"""How groups differ: each contrast is an analysis of its own, with a test beside it."""
