"""How the launcher tells a person what is wrong."""

import sys


class LaunchError(Exception):
    """Something that the person at the terminal can put right. It is shown as one sentence."""


def note(text: str) -> None:
    """Progress and warnings go to standard error, so that standard output holds only results."""
    print(text, file=sys.stderr, flush=True)


def first_line(error: Exception) -> str:
    """Database drivers follow the cause with lines of hints."""
    return " ".join(str(error).strip().partition("\n")[0].split()).rstrip(".")
