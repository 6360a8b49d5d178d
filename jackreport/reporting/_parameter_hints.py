"""The types with which a template declares its parameters."""

from typing import TypeAlias

#: The type of a parameter that names a file, so that it is found from a parameter file too.
InputPath: TypeAlias = str
#: The type of a parameter that holds a statistic's name, or `file.py:function`.
StatisticName: TypeAlias = str
