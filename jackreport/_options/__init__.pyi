"""What the other packages may import from this one."""

from ._command_line import command_words as command_words
from ._option import Group as Group
from ._option import Option as Option
from ._option import is_given as is_given
from ._report import Report as Report
from ._report import declared_report as declared_report
from ._spelling import Spelling as Spelling
from ._spelling import can_set as can_set
from ._spelling import current_spelling as current_spelling
from ._spelling import spelled as spelled
from ._spelling import spelling_as as spelling_as
from ._spelling import use_spelling as use_spelling
from ._table import OF_A_LAB_REPORT as OF_A_LAB_REPORT
from ._table import SHARED as SHARED
