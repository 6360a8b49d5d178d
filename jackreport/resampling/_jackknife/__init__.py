"""The jackknives and their result."""
