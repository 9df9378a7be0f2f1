"""The classes of urgency that the list, the dashboard and the map all speak in."""

from typing import Any

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

SOON_YEARS = 5


class Advised(models.TextChoices):
    """By the advised year."""

    NOW = "now", _("Due now")
    SOON = "soon", _("Within 5 years")
    DECADE = "ten_years", _("In 6 to 10 years")
    LATER = "later", _("Later")
    NEVER = "never", _("Keep in service")


def last_years_of(first_year: Any) -> tuple[Any, Any, Any]:
    """Of the first three classes."""
    return first_year, first_year + (SOON_YEARS - 1), first_year + (2 * SOON_YEARS - 1)


def advised_conditions(first_year: Any) -> dict[str, Q]:
    """Conditions on ``Result`` that exclude each other. ``first_year`` is a number or an expression."""
    _first, fifth, tenth = last_years_of(first_year)
    return {
        Advised.NOW: Q(advised_year__lte=first_year),
        Advised.SOON: Q(advised_year__gt=first_year, advised_year__lte=fifth),
        Advised.DECADE: Q(advised_year__gt=fifth, advised_year__lte=tenth),
        Advised.LATER: Q(advised_year__gt=tenth),
        Advised.NEVER: Q(advised_year=None, gain__isnull=False),
    }


def class_of(conditions: dict[str, Q]) -> models.Case:
    cases = [models.When(rule, then=models.Value(name)) for name, rule in conditions.items()]
    return models.Case(*cases, default=models.Value(""))


class Due(models.TextChoices):
    """By the published indicators."""

    OVERDUE = "overdue", _("Overdue")
    SOON = "soon", _("Within 5 years")
    COSTLY = "costly", _("Not due, but dearer than a new pipe")
    LATER = "later", _("Later")
    NEVER = "never", _("No wear-out within 150 years")


def due_conditions(year: Any) -> dict[str, Q]:
    """Conditions on ``Result`` that exclude each other. ``year`` is the run's: a number or an expression."""
    in_time, last = Q(omega__gte=1), year + SOON_YEARS
    later, never = Q(replace_year__gt=last), Q(replace_year=None)
    return {
        Due.OVERDUE: Q(omega__lt=1),
        Due.SOON: in_time & Q(replace_year__lte=last),
        # A pipe that was always bad never wears out, and yet heads the list where nothing is overdue.
        Due.COSTLY: in_time & (later | never) & Q(saving__gt=0),
        Due.LATER: in_time & later & Q(saving__lte=0),
        Due.NEVER: in_time & never & Q(saving__lte=0),
    }
