"""What the other packages may import from this one."""

from . import formulas as formulas
from . import quantile_rules as quantile_rules
from ._abc import Expansion as Expansion
from ._abc import exponential_family as exponential_family
from ._clustered import Adjustment as Adjustment
from ._clustered import Deletions as Deletions
from ._influence import regression_influence as regression_influence
from ._interval import Interval as Interval
from ._interval import endpoints as endpoints
from ._interval import tail_probabilities as tail_probabilities
from ._series import autoregressive as autoregressive
from ._series import cosine as cosine
from ._stabilize import Scale as Scale
