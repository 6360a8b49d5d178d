"""The process that R runs in. It imports nothing of jackreport, and only its parent starts it.

Requests and replies are pickles on standard input and output. In them an `array` is an R numeric
vector, a list a character vector, a tuple a plain list and a dict a named list.
"""

import os
import pickle
import sys
from array import array
from typing import Any


def to_r(r: Any, value: Any) -> Any:
    if value is None:
        return r.NULL
    if isinstance(value, array):
        return r.FloatSexpVector(value)
    if isinstance(value, list):
        return r.StrSexpVector([r.NA_Character if text is None else text for text in value])
    named = isinstance(value, dict)
    converted = r.ListSexpVector([to_r(r, item) for item in (value.values() if named else value)])
    if named:
        converted.names = r.StrSexpVector(list(value))
    return converted


def from_r(r: Any, value: Any) -> Any:
    if value.typeof == r.RTYPES.NILSXP:
        return None
    if value.typeof == r.RTYPES.STRSXP:
        return [str(text) for text in value]
    if value.typeof != r.RTYPES.VECSXP:
        return array("d", r.baseenv["as.double"](value))  # an integer NA becomes NaN
    items = [from_r(r, item) for item in value]
    names = from_r(r, r.baseenv["names"](value))
    return dict(zip(names, items, strict=True)) if names else tuple(items)


def serve() -> None:
    # Whatever R prints must stay out of the replies, and R must not read the requests.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    import rpy2.rinterface as r
    from rpy2.rinterface_lib import embedded

    embedded.set_initoptions(("rpy2", "--quiet", "--no-save", "--no-restore"))
    # The parent has set R's variables. rpy2 would read them from what Rscript prints, and fail
    # on Windows's line ends, or on anything that a .Rprofile prints.
    r._setrenvvars = lambda action: None
    r.initr()
    functions = r.baseenv["new.env"]()
    for source in sys.argv[1:]:
        r.baseenv["sys.source"](source, envir=functions)
    while requests.peek(1):
        name, argument = pickle.load(requests)
        try:
            reply = True, from_r(r, functions[name](to_r(r, argument)))
        except embedded.RRuntimeError as error:
            reply = False, str(error)
        pickle.dump(reply, replies)
        replies.flush()


if __name__ == "__main__":
    serve()
