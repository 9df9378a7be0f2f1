"""A register's other columns, kept with each section as a heading and a word or a number."""

import math
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

MOST_ATTRIBUTES = 100
LONGEST_HEADING = 100
LONGEST_WORD = 200
LARGEST_NUMBER = 1e15


def validate_attributes(value: Any) -> None:
    """A gap is a heading that is absent."""
    if not isinstance(value, dict):
        raise ValidationError(_("Attributes are pairs of a heading and a word or a number."))
    validate_headings(list(value))
    for heading, content in value.items():
        if not (_is_text(content, LONGEST_WORD) or _is_number(content)):
            message = _("“%(heading)s” must be a number, or a text of 1 to %(most)d characters.")
            raise ValidationError(message % {"heading": heading, "most": LONGEST_WORD})


def validate_headings(value: Any) -> None:
    if not isinstance(value, list) or len(value) > MOST_ATTRIBUTES:
        raise ValidationError(_("Give a list of at most %(most)d headings.") % {"most": MOST_ATTRIBUTES})
    if not all(_is_text(heading, LONGEST_HEADING) for heading in value):
        message = _("An attribute's heading is a text of 1 to %(most)d characters.")
        raise ValidationError(message % {"most": LONGEST_HEADING})


def _is_text(value: Any, longest: int) -> bool:
    if not (isinstance(value, str) and value.strip() and len(value) <= longest):
        return False
    # PostgreSQL's JSON holds neither a NUL nor half of a surrogate pair.
    return value.isprintable() or not any(x == "\0" or "\ud800" <= x <= "\udfff" for x in value)


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) <= LARGEST_NUMBER and math.isfinite(value)
