"""What the other packages may import from this one. Users are promised only its `__all__`."""

from ._abc import abcnon as abcnon
from ._abc import abcpar as abcpar
from ._base import quantile as quantile
from ._base import rnorm as rnorm
from ._base import runif as runif
from ._base import sample as sample
from ._base import sd as sd
from ._base import var as var
from ._boott import boott as boott
from ._crosscheck import CrossCheck as CrossCheck
from ._crosscheck import crosscheck as crosscheck
from ._file_check import analysis_to_check as analysis_to_check
from ._file_check import check_file as check_file
from ._file_check import read_r_file as read_r_file
from ._prediction import bootpred as bootpred
from ._prediction import crossval as crossval
from ._resample import bcanon as bcanon
from ._resample import bootstrap as bootstrap
from ._resample import jackknife as jackknife
from ._rpy2_version import r_version as r_version
from ._save import save_boot as save_boot
from ._script import script_for as script_for
from ._session import INSTALL_R as INSTALL_R
from ._session import RSession as RSession
from ._session import installed_rpy2 as installed_rpy2
from ._shared_stream import set_seed as set_seed
