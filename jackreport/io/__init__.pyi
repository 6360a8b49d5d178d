"""What the other packages may import from this one. Users are promised only its `__all__`."""

from ._cells import as_text as as_text
from ._cells import folded as folded
from ._cells import is_number as is_number
from ._cells import names_a_subject as names_a_subject
from ._columns import Columns as Columns
from ._columns import load_columns as load_columns
from ._decode import decode as decode
from ._grid import listed_rows as listed_rows
from ._peek import Peek as Peek
from ._peek import peek_at as peek_at
from ._read import read_table as read_table
from ._saved_boot import SavedBoot as SavedBoot
from ._saved_boot import read_saved_boot as read_saved_boot
from ._source import read_source as read_source
