"""The classes of urgency that the list, the dashboard and the map all speak in."""

from typing import Any

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

SOON_YEARS = 5


class Due(models.TextChoices):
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
