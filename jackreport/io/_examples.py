"""Real data sets: a few of our own, and statsmodels', read from its folder without importing it."""

from importlib.util import find_spec
from pathlib import Path

from jackreport._errors import DependencyError, require_choice

PREFIX = "example:"
# The files in examples/.
_SHIPPED = {
    "births": "Low birth weight and smoking, from Hosmer and Lemeshow (1989), as distributed with "
    "R's MASS",
    "plants": "Dried weights of plants under two treatments, from Dobson (1983), as distributed "
    "with R",
    "pups": "Birth weights of rat pups in litters, from Pinheiro and Bates (2000), as distributed "
    "with R's nlme",
    "quadrats": "Cover of 30 plant species in 20 dune meadows, from Jongman, ter Braak and van "
    "Tongeren (1987), as distributed with R's vegan",
    "rails": "Travel times of ultrasound in six rails, from Pinheiro and Bates (2000), as "
    "distributed with R's nlme",
    "remission": "Weeks of remission from leukaemia, from Gehan (1965), as distributed with R's "
    "MASS",
    "sleep": "Extra hours of sleep under two drugs, from Cushny and Peebles (1905), as distributed "
    "with R",
    "teeth": "Growth of guinea pigs' tooth cells on vitamin C, from Bliss (1952), as distributed "
    "with R",
    "trees": "Trees in a hectare of Barro Colorado Island, from Condit et al. (2002), as "
    "distributed with R's vegan",
    "enzyme": "An enzyme's reaction rates with and without puromycin, from Treloar (1974), as "
    "distributed with R",
    "moths": "Male tobacco budworm moths killed by cypermethrin, from Collett (1991)",
}
CREDITS = {
    **_SHIPPED,
    "anes96": "Voters in the 1996 American National Election Studies",
    "cancer": "Breast cancer counts and county populations, from Rice, Mathematical Statistics "
    "and Data Analysis",
    "co2": "Weekly carbon dioxide at Mauna Loa, from Keeling and Whorf (2004)",
    "elnino": "Monthly Pacific sea surface temperatures, from NOAA's National Weather Service",
    "engel": "Engel's (1857) household incomes and food expenditure, from Koenker and Bassett "
    "(1982)",
    "grunfeld": "Grunfeld's investment data for 11 US firms, as restored by Kleiber and Zeileis "
    "(2008)",
    "heart": "Survival after a heart transplant, from Miller (1976)",
    "longley": "US employment and the economy, from Longley (1967)",
    "macrodata": "The US economy by quarter, from the Federal Reserve Bank of St. Louis and the "
    "Bureau of Labor Statistics",
    "modechoice": "Travel between Australian cities, from Greene and Hensher (1997)",
    "nile": "The yearly flow of the Nile at Aswan, 1871 to 1970, from Cobb (1978)",
    "randhie": "The RAND Health Insurance Experiment, from Cameron and Trivedi (2005)",
    "stackloss": "Ammonia lost by a chemical plant, from Brownlee (1965)",
    "statecrime": "Crime in each US state in 2009, mostly from the Statistical Abstract",
    "strikes": "The length of strikes in US manufacturing, from Kennan (1985)",
    "sunspots": "Yearly sunspot activity, 1700 to 2008, from the National Geophysical Data Center",
}
# The column to analyse when none is named.
MAIN_COLUMNS = {"co2": "co2", "engel": "foodexp", "grunfeld": "invest", "nile": "volume"} | {
    "stackloss": "STACKLOSS",
    "strikes": "duration",
    "sunspots": "SUNACTIVITY",
}


def find_example(name: str) -> tuple[Path, str]:
    """The file of an example, and the sentence that credits it."""
    name = name.strip().lower()
    require_choice("example", name, CREDITS)
    if name in _SHIPPED:
        return Path(__file__).with_name("examples") / f"{name}.csv", f"{_SHIPPED[name]}."
    package = find_spec("statsmodels")
    folders = (package and package.submodule_search_locations) or []
    for folder in folders:
        if (path := Path(folder, "datasets", name, f"{name}.csv")).is_file():
            return path, f"{CREDITS[name]}, as distributed with statsmodels."
    raise DependencyError(
        f'The example "{name}" comes with statsmodels, and was not found there.',
        "Run: pip install --upgrade statsmodels",
    )
