"""Reads a parameter file without rendering, which no public name does."""

from jackreport._render._document import read_document
from jackreport._render._parameters import check_values, declared_in, read_parameter_file
from jackreport._render._templates import find_template


def values_in(file):
    """The checked values for the built-in template that the file's name starts with."""
    declared = declared_in(read_document(find_template(file.stem.partition("-")[0])))
    values = check_values(declared, read_parameter_file(declared, file))
    folder = f"{file.parent.as_posix()}/"
    return {k: v.removeprefix(folder) if isinstance(v, str) else v for k, v in values.items()}
