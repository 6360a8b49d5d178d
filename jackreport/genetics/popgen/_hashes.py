"""A packed EIGENSTRAT file records a hash of the names that it was written for, in order."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from jackreport._compile import compiled
from jackreport._errors import InputError
from jackreport._options import spelled
from jackreport.genetics.popgen._chunks import Calls, open_bytes

_SPACE = ord(" ")


def require_same_lists(geno: Path, stated: list[bytes], ind: Path, snp: Path) -> None:
    """Refuse lists that were reordered or renamed since packing, as AdmixTools does."""
    for text, path, what in zip(stated, (ind, snp), ("samples", "sites"), strict=False):
        # Some other programs write 0 in place of a hash.
        if text.strip(b"0") and text.lower().lstrip(b"0") != b"%x" % hash_of_names(path):
            raise InputError(
                f'"{path.name}" has changed since "{geno.name}" was packed: its {what} do not '
                f"match the hash in that file, so calls could go to the wrong {what}.",
                f"Restore the original list. If {what} were only renamed, and are in their "
                f"original order, give {spelled('check_hash', False)}.",
            )


def hash_of_names(path: Path) -> int:
    """The hash of the first word of each line."""
    return int(_hash(np.frombuffer(b" ".join([*_names(path), b""]), np.uint8)))


def _names(path: Path) -> Iterator[bytes]:
    with open_bytes(path) as file:
        for line in file:
            words = line.removeprefix(b"\xef\xbb\xbf").split(maxsplit=1)
            if words and not words[0].startswith(b"#"):
                yield words[0]


@compiled
def _hash(names: Calls) -> int:
    """Each name is a number in base 23; the list folds them in with 17 and XOR, in 32 bits."""
    whole, name = 0, 0
    for letter in names:
        if letter == _SPACE:
            whole, name = (17 * whole ^ name) & 0xFFFFFFFF, 0
        else:
            name = (23 * name + int(letter)) & 0xFFFFFFFF
    return whole
