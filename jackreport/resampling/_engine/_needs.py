"""What an interval method needs, and a scheme or jackknife offers. Nothing is valid by default."""

from enum import Flag, auto


class Need(Flag):
    SYMMETRY = auto()
    SAMPLING_ERROR = auto()
    CENTRING = auto()
    UNIT_COUNT = auto()
    INFLUENCE = auto()
    OWN_ERRORS = auto()
    NESTING = auto()
    INDEPENDENCE = auto()
    PLAIN_DRAWS = auto()
    SERIES = auto()
    JACKKNIFE = auto()
    PSEUDOVALUES = auto()


#: Each completes "It needs".
MEANINGS = {
    Need.SYMMETRY: "an error that is symmetric on some scale",
    Need.SAMPLING_ERROR: "replicates that stray from the estimate as it strays from the truth",
    Need.CENTRING: "resamples of the data's own size, whose true value is the estimate",
    Need.UNIT_COUNT: "full-size resamples of a known number of independent rows or clusters",
    Need.INFLUENCE: "resamples whose skewness shows when one row at a time is changed",
    Need.OWN_ERRORS: "a standard error for each resample",
    Need.NESTING: "resamples of each resample",
    Need.INDEPENDENCE: "the data themselves, in independent rows or clusters",
    Need.PLAIN_DRAWS: "ordinary resamples of rows or clusters",
    Need.SERIES: 'rows in order, which a block scheme such as "stationary" declares',
    Need.JACKKNIFE: "a jackknife",
    Need.PSEUDOVALUES: "a jackknife with pseudovalues",
}
#: What replicates offer when they stand for the estimate over repeated studies.
SAMPLING = Need.SYMMETRY | Need.SAMPLING_ERROR | Need.CENTRING
#: What drawing rows or clusters with replacement offers.
ORDINARY = ~(Need.SERIES | Need.JACKKNIFE | Need.PSEUDOVALUES)
