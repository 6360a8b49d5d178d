"""The bootstrap and its result."""
