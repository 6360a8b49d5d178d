"""The built-in statistics, a family in each file. Variances divide by n − 1, as in R."""
