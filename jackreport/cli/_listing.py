"""Lists of names and their meanings, in the terminal."""

import shutil
import textwrap


def hanging(text: object, lead: str) -> str:
    """The text after `lead`, with its later lines indented as far."""
    width = max(min(shutil.get_terminal_size().columns, 100), 50)
    indent = " " * len(lead)
    return textwrap.fill(str(text), width, initial_indent=lead, subsequent_indent=indent) or lead
