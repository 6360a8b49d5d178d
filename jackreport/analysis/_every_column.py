"""Which columns of a file are meant, when a statistic takes them all and none is named."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from jackreport._errors import InputError
from jackreport._options import spelled
from jackreport._results import listed
from jackreport.io import Columns
from jackreport.stats import Statistic

_NAMES_A_ROW = re.compile(
    r"(?i)(id|no|nr|number|row|index|quadrat|plot|site|sample|station|transect|subject|year)"
    r"([ _.]?(id|no|nr|number))?\.?|.*[ _.]id"
)
_NAMES_SPECIES = re.compile(r"(?i)(species|spp?|tax(on|a)|genus|otu|asv)([ _.]?(id|name))?\.?")
_FEWEST_TO_TELL_A_COUNTER = 5


def measurements(data: Columns, statistic: Statistic) -> Columns:
    """Without the columns that only say which row it is. A note names those left out."""
    free = [name for name in data.either if name not in (*data.labels, data.count)]
    texts = [name for name in free if data.frame[name].dtype.kind != "f"]
    numbers = [name for name in free if name not in texts and not _names_rows(data.frame[name])]
    species = [name for name in free if _NAMES_SPECIES.fullmatch(name)]
    if statistic.reads != "labels":
        kept = numbers
    elif species and (others := [name for name in numbers if name not in species]):
        raise InputError(
            f'In "{data.name}" the species are listed in a column, so its other columns are not '
            "species.",
            f"Give {spelled('columns', species[:1])}; and if each row stands for several "
            f"individuals, their number, as in {spelled('count', others[0])}.",
        )
    else:
        kept = species or (numbers if len(numbers) > 1 else texts + numbers)
    if not kept:
        raise InputError(f'"{data.name}" has no other column of numbers to analyse.')
    left = [name for name in free if name not in kept]
    quoted = listed([f'"{name}"' for name in left]) if left else ""
    notes = [f"The measurements were taken to be in every column but {quoted}."] if left else []
    return replace(
        data,
        frame=data.frame.drop(columns=left),
        numbers=() if set(kept) & set(texts) else tuple(kept),
        either=tuple(kept) if set(kept) & set(texts) else (),
        notes=(*data.notes, *notes),
    )


def _names_rows(values: pd.Series) -> bool:
    counts_up = len(values) >= _FEWEST_TO_TELL_A_COUNTER and (np.diff(values) == 1).all()
    return bool(counts_up or _NAMES_A_ROW.fullmatch(str(values.name)))
