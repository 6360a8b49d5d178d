"""The intervals for normal data that statistics name as their own, each with its reason."""

_TOO_FEW = "so few values say little about the shape of the population, and it keeps its level for"

STUDENT = ("student", f"{_TOO_FEW} data that are roughly bell-shaped")
WELCH = ("welch", f"{_TOO_FEW} roughly bell-shaped groups, even if their spreads differ")
LOG_T = ("log_t", "it treats halving and doubling as equal steps, and so stays above 0")
NONCENTRAL_T = ("noncentral_t", f"{_TOO_FEW} bell-shaped groups of like spread")
FISHER_Z = ("fisher_z", "it allows for the limits of −1 and 1, and for rows with much influence")
