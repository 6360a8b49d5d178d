"""What the other packages may import from this one."""

from ._r_session import INSTALL_R as INSTALL_R
from ._r_session import RSession as RSession
from ._r_session import installed_rpy2 as installed_rpy2
from ._rpy2_version import r_version as r_version
