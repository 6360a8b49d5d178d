"""What the other packages may import from this one."""

from ._rpy2_version import r_version as r_version
from ._session import INSTALL_R as INSTALL_R
from ._session import RSession as RSession
from ._session import installed_rpy2 as installed_rpy2
