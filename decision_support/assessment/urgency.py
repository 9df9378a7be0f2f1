"""The classes of urgency that the list, the dashboard and the map all speak in."""

from typing import Any

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

SOON_YEARS = 5


class Due(models.TextChoices):
    OVERDUE = "overdue", _("Overdue")
    SOON = "soon", _("Within 5 years")
    LATER = "later", _("Later")
    NEVER = "never", _("No wear-out within 150 years")


def due_conditions(year: Any) -> dict[str, Q]:
    """Conditions on ``Result`` that exclude each other. ``year`` is the run's: a number or an expression."""
    in_time = Q(omega__gte=1)
    return {
        Due.OVERDUE: Q(omega__lt=1),
        Due.SOON: in_time & Q(replace_year__lte=year + SOON_YEARS),
        Due.LATER: in_time & Q(replace_year__gt=year + SOON_YEARS),
        Due.NEVER: in_time & Q(replace_year=None),
    }
