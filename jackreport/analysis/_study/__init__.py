"""Simulation studies: how often each interval covers a known truth."""
