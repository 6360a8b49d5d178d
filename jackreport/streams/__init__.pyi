"""What the other packages may import from this one."""

from . import r_variates as r_variates
from ._counter import CounterStream as CounterStream
from ._counter import counter_word as counter_word
from ._poisson import poisson_sums as poisson_sums
from ._poisson import poisson_weights as poisson_weights
from ._r_generator import RGenerator as RGenerator
from ._r_generator import RSeed as RSeed
from ._r_stream import RStream as RStream
from ._r_stream import require_room_for_draws as require_room_for_draws
from ._r_weighted import weighted_indices as weighted_indices
from ._seeds import Seed as Seed
from ._seeds import Stream as Stream
from ._seeds import as_stream as as_stream
from ._shuffles import Batch as Batch
from ._shuffles import Source as Source
from ._shuffles import batches as batches
from ._shuffles import shuffles as shuffles
