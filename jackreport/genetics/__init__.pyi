"""What the other packages may import from this one, besides its four public packages."""

from ._phenotypes import some as some
from .heritability._every_estimator import EstimatorComparison as EstimatorComparison
from .heritability._every_estimator import compare_estimators as compare_estimators
from .linkage._checks import STRONG_LOD as STRONG_LOD
from .linkage._chromosomes import describe_position as describe_position
from .linkage._chromosomes import split_position as split_position
from .linkage._inputs import Inputs as Inputs
from .linkage._model import COMPONENTS as COMPONENTS
from .phylogeny._drawing import lay_out as lay_out
from .phylogeny._read import locate as locate
from .phylogeny._sequences import UNKNOWN as UNKNOWN
from .phylogeny._sequences import informative_columns as informative_columns
from .phylogeny._sequences import state_codes as state_codes
from .phylogeny._splits import MODERATE_SUPPORT as MODERATE_SUPPORT
from .phylogeny._splits import STRONG_SUPPORT as STRONG_SUPPORT
from .phylogeny._splits import canonical as canonical
from .phylogeny._splits import first_words as first_words
from .phylogeny._splits import has_lengths as has_lengths
from .phylogeny._splits import side_of as side_of
from .popgen._formulas import FORMULAS as FORMULAS
from .popgen._jackknife import CLEAR_Z as CLEAR_Z
from .popgen._other_errors import MOST_SINGLE_SITES as MOST_SINGLE_SITES
from .popgen._read import is_example as is_example
