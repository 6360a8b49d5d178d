"""What a statistic is computed on, in the names that its reader knows."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Subject:
    columns: tuple[str, ...] = ()  # or the independent samples; empty if the data have no name
    between: str | None = None  # the column that divides the rows into samples
    groups: tuple[str, ...] = ()  # its values, in the order of the samples
    success: str | None = None  # the category that counts as 1, in yes/no data
