"""What the other packages may import from this one."""

from ._findings import Finding as Finding
from ._findings import Severity as Severity
from ._findings import gravest_first as gravest_first
from ._findings import warn as warn
from ._frozen import Result as Result
from ._frozen import interval_table as interval_table
from ._stored import SCHEMA as SCHEMA
from ._stored import as_json_values as as_json_values
from ._stored import read_result as read_result
