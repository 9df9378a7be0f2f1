"""How the launcher tells a person what is wrong, in their language. It speaks before Django is loaded."""

import gettext as catalogues
import os
import sys
from functools import cache
from pathlib import Path

CATALOGUES = Path(__file__).resolve().parents[1] / "site" / "locale"


class LaunchError(Exception):
    """Something that the person at the terminal can put right. It is shown as one sentence."""


def language() -> str:
    asked = (os.environ.get(name) for name in ("SIPPR_LANGUAGE", "LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))
    return "ru" if next(filter(None, asked), "").lower().startswith("ru") else "en"


@cache
def _catalogue(code: str) -> catalogues.NullTranslations:
    return catalogues.translation("django", CATALOGUES, [code], fallback=True)


def gettext(text: str) -> str:
    return _catalogue(language()).gettext(text)


def gettext_noop(text: str) -> str:
    return text


def note(text: str) -> None:
    """Progress and warnings go to standard error, so that standard output holds only results."""
    print(text, file=sys.stderr, flush=True)


def first_line(error: Exception) -> str:
    """Database drivers follow the cause with lines of hints."""
    return " ".join(str(error).strip().partition("\n")[0].split()).rstrip(".")
