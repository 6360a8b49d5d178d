"""What the other packages may import from this one."""

from ._answer import Answer as Answer
from ._answer import verdict_on as verdict_on
from ._bibliography import bibtex_of as bibtex_of
from ._bibliography import citation as citation
from ._bibliography import entries as entries
from ._estimate import Estimate as Estimate
from ._findings import NO_TRUSTED_INTERVAL as NO_TRUSTED_INTERVAL
from ._findings import READING as READING
from ._findings import Finding as Finding
from ._findings import Severity as Severity
from ._findings import gravest_first as gravest_first
from ._findings import warn as warn
from ._frozen import Result as Result
from ._frozen import interval_table as interval_table
from ._names import Names as Names
from ._names import names_in as names_in
from ._names import titled as titled
from ._prose import Prose as Prose
from ._prose import article as article
from ._prose import capitalized as capitalized
from ._prose import escaped as escaped
from ._prose import listed as listed
from ._prose import run_on as run_on
from ._sentences import MOST_IN_SENTENCE as MOST_IN_SENTENCE
from ._stored import as_json_values as as_json_values
from ._stored import read_result as read_result
