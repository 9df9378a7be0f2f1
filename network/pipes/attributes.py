"""A register's other columns, kept with each section as a heading and a word or a number."""

import math
import re
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Case, FloatField, Func, JSONField, Q, QuerySet, TextField, Value, When
from django.db.models.functions import Cast
from django.utils.translation import gettext as _

MOST_ATTRIBUTES = 100
LONGEST_HEADING = 100
LONGEST_WORD = 200
LARGEST_NUMBER = 1e15
_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,14})([.,][0-9]+)?")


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


def value_of(text: str) -> str | int | float:
    """What a person typed: a number with a point or a comma, or else a word. "007" is a word."""
    text = text.strip()
    if not _NUMBER.fullmatch(text):
        return text
    number = float(text.replace(",", "."))
    return int(number) if number.is_integer() else number


def headings_of(sections: QuerySet[Any], sample: int | None = None) -> list[str]:
    """The headings that the sections have. A ``sample`` reads only that many of those with any."""
    rows = sections.exclude(attributes={}).order_by()
    if sample:
        rows = sections.model.objects.filter(pk__in=rows.values("pk")[:sample]).order_by()
    heading = Func("attributes", function="jsonb_object_keys", output_field=TextField())
    return sorted(
        rows.annotate(heading=heading).values_list("heading", flat=True).distinct(), key=str.casefold
    )


def with_attribute(
    rows: QuerySet[Any], heading: str, wanted: str = "", path: str = "attributes"
) -> QuerySet[Any]:
    """Rows that have the attribute: with any value, with the one wanted, or within "1..3", "1.." or "..3"."""
    # Not a key lookup, which would take the heading "2019" for a place in a list.
    key = Cast(Value(heading), TextField())
    stored = Func(path, key, function="jsonb_extract_path", output_field=JSONField())
    rows = rows.alias(
        attribute_type=Func(stored, function="jsonb_typeof", output_field=TextField()),
        attribute_text=Func(path, key, function="jsonb_extract_path_text", output_field=TextField()),
    ).alias(attribute_number=Case(When(attribute_type="number", then=Cast("attribute_text", FloatField()))))
    if not wanted:
        return rows.filter(attribute_type__isnull=False)
    low, dots, high = wanted.partition("..")
    limits = {"gte": value_of(low), "lte": value_of(high if dots else low)}
    limits = {lookup: limit for lookup, limit in limits.items() if limit != ""}
    chosen = Q(attribute_text__iexact=wanted)
    if limits and not any(isinstance(limit, str) for limit in limits.values()):
        chosen |= Q(**{f"attribute_number__{lookup}": limit for lookup, limit in limits.items()})
    return rows.filter(chosen)
