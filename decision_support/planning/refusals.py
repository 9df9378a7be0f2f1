"""Saying no to a planner."""

from collections.abc import Iterable

from django.utils.translation import gettext as _

from network.history.deletion import Refused

_MOST_LISTED = 30


class Refusal(Refused):
    """Its message is for the user, and says what to do instead."""


def listed(codes: Iterable[str], count: int | None = None) -> str:
    """Section codes in a sentence. ``count`` is how many there are, if ``codes`` are only the first."""
    every = list(codes)
    shown = every[:_MOST_LISTED]
    if rest := (count or len(every)) - len(shown):
        return _("%(sections)s and %(count)d more") % {"sections": ", ".join(shown), "count": rest}
    return ", ".join(shown)
