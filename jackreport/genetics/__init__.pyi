"""What the other packages may import from this one, besides its four public packages."""

from .heritability._every_estimator import EstimatorComparison as EstimatorComparison
from .heritability._every_estimator import compare_estimators as compare_estimators
from .linkage._chromosomes import at_position as at_position
from .linkage._chromosomes import describe_position as describe_position
from .linkage._every_jackknife import JackknifedFit as JackknifedFit
from .linkage._every_jackknife import analyze_linkage as analyze_linkage
from .linkage._model import COMPONENTS as COMPONENTS
from .phylogeny._read import locate as locate
from .phylogeny._sequences import letter_counts as letter_counts
from .popgen._other_errors import MOST_SINGLE_SITES as MOST_SINGLE_SITES
from .popgen._other_errors import error_growth as error_growth
from .popgen._other_errors import site_error_ratio as site_error_ratio
from .popgen._read import is_example as is_example
from .popgen._survey import MOST_POPULATIONS_FOR_ALL_TUPLES as MOST_POPULATIONS_FOR_ALL_TUPLES
from .popgen._survey import choose_focus as choose_focus
from .popgen._survey import choose_map as choose_map
from .popgen._survey import choose_requests as choose_requests
from .popgen._survey import date_populations as date_populations
from .popgen._survey import survey as survey
