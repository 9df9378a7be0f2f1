"""What is known of a damage before its section is: where it was seen, and how exactly it is dated."""

import datetime

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.formats import date_format
from django.utils.translation import gettext_lazy as _

from network.common.bounds import Bounds, one_of

LONGITUDE = Bounds(-180, 180)
LATITUDE = Bounds(-90, 90)


class DatePrecision(models.TextChoices):
    DAY = "day", _("To the day")
    MONTH = "month", _("Only the month")
    YEAR = "year", _("Only the year")


#: The damages that may count toward a season.
SEASON_KNOWN = ~models.Q(date_precision=DatePrecision.YEAR)


def date_in_words(date: datetime.date, precision: str) -> str:
    """The date, without the parts that nobody recorded."""
    if precision == DatePrecision.YEAR:
        return str(date.year)
    return date_format(date, "YEAR_MONTH_FORMAT" if precision == DatePrecision.MONTH else None)


class Sighting(models.Model):
    date: "models.DateField[datetime.date, datetime.date]"

    date_precision = models.CharField(
        _("precision of the date"), max_length=5, choices=DatePrecision, default=DatePrecision.DAY.value
    )
    longitude = models.FloatField(_("longitude"), null=True, blank=True, validators=LONGITUDE.validators)
    latitude = models.FloatField(_("latitude"), null=True, blank=True, validators=LATITUDE.validators)

    class Meta:
        abstract = True
        constraints = [
            one_of("date_precision", DatePrecision.values),
            LONGITUDE.constraint("longitude"),
            LATITUDE.constraint("latitude"),
            models.CheckConstraint(
                condition=models.Q(longitude__isnull=True, latitude__isnull=True)
                | models.Q(longitude__isnull=False, latitude__isnull=False),
                name="%(app_label)s_%(class)s_point_whole",
            ),
        ]

    def check_point(self) -> None:
        if (self.longitude is None) != (self.latitude is None):
            missing = "longitude" if self.longitude is None else "latitude"
            raise ValidationError({missing: _("A point needs both a longitude and a latitude.")})

    @property
    def date_shown(self) -> str:
        return date_in_words(self.date, self.date_precision)
