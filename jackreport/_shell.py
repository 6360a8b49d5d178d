"""Writes a command so that it can be pasted into this system's shell."""

import re
import shlex
import sys
from collections.abc import Sequence

_WIDTH = 76
_PLAIN_ON_WINDOWS = re.compile(r"--?[A-Za-z][\w-]*|[\w./\\][\w./\\:=+-]*", re.ASCII)
# PowerShell reads these even between double quotes; it takes curly quotes for straight ones.
_SPECIAL_IN_POWERSHELL = re.compile('["$`“”„]')


def shell_command(words: Sequence[object]) -> tuple[str, str]:
    """The command, and the language to highlight it as."""
    typed = [str(word) for word in words]
    if sys.platform == "win32":
        return _for_windows(typed), "powershell"
    return _for_posix(typed), "bash"


def _for_posix(words: list[str]) -> str:
    phrases: list[str] = []
    for word in words:
        if word.startswith("-") or not phrases:
            phrases.append(shlex.quote(word))
        else:
            phrases[-1] += f" {shlex.quote(word)}"
    lines = phrases[:1]
    for phrase in phrases[1:]:
        if len(lines[-1]) + len(phrase) < _WIDTH:
            lines[-1] += f" {phrase}"
        else:
            lines.append(f"    {phrase}")
    return " \\\n".join(lines)


def _for_windows(words: list[str]) -> str:
    """One line, since the Command Prompt and PowerShell continue a line differently."""
    program, *arguments = map(_quoted_for_windows, words)
    if not any(map(_SPECIAL_IN_POWERSHELL.search, words)):
        return " ".join([program, *arguments])
    # No spelling suits both. After --% every version of PowerShell passes the line on as it is.
    return "# In PowerShell:\n" + " ".join([program, "--%", *arguments])


def _quoted_for_windows(word: str) -> str:
    if _PLAIN_ON_WINDOWS.fullmatch(word):
        return word
    # Backslashes count double before a quote. A doubled quote keeps the shell inside the string.
    inside = re.sub(r'(\\+)(?="|\Z)', r"\1\1", word).replace('"', '""')
    return f'"{inside}"'
