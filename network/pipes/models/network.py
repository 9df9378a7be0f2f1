from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from network.common.bounds import YEAR, Bounds, not_empty, one_of
from network.history.record import Record
from network.pipes.attributes import validate_headings

MONTH = Bounds(1, 12)


class Medium(models.TextChoices):
    HEAT = "heat", _("District heating")
    WATER = "water", _("Water")
    GAS = "gas", _("Gas")


class Network(Record):
    name = models.CharField(_("name"), max_length=100, unique=True)
    medium = models.CharField(_("medium"), max_length=10, choices=Medium, default=Medium.HEAT)
    observed_from = models.PositiveSmallIntegerField(
        _("records complete from"),
        null=True,
        blank=True,
        validators=YEAR.validators,
        help_text=_("The first year in which every damage was logged. Empty: the year of the first damage."),
    )
    observed_to = models.PositiveSmallIntegerField(
        _("records complete to"),
        null=True,
        blank=True,
        validators=YEAR.validators,
        help_text=_("The last such year. Empty: today."),
    )
    currency = models.CharField(
        _("currency"), max_length=10, default="RUB", help_text=_("A label only: amounts are not converted.")
    )
    season_from = models.PositiveSmallIntegerField(
        _("first month of the heating season"), default=10, validators=MONTH.validators
    )
    season_to = models.PositiveSmallIntegerField(
        _("last month of the heating season"), default=4, validators=MONTH.validators
    )
    simulated = models.BooleanField(_("simulated data"), default=False)
    attributes_off = models.JSONField(
        _("attributes left out of the forecast"), default=list, blank=True, validators=[validate_headings]
    )

    class Meta:
        ordering = ["name"]
        verbose_name = _("network")
        verbose_name_plural = _("networks")
        constraints = [
            not_empty("name"),
            one_of("medium", Medium.values),
            YEAR.constraint("observed_from"),
            YEAR.constraint("observed_to"),
            MONTH.constraint("season_from"),
            MONTH.constraint("season_to"),
            models.CheckConstraint(
                condition=models.Q(observed_from__lte=models.F("observed_to")),
                name="pipes_network_window_order",
            ),
        ]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        if self.observed_from and self.observed_from > timezone.localdate().year:
            raise ValidationError({"observed_from": _("The records cannot start in the future.")})
        if self.observed_from and self.observed_to and self.observed_from > self.observed_to:
            raise ValidationError({"observed_to": _("The records cannot end before they start.")})

    @property
    def season_months(self) -> list[int]:
        months = (self.season_to - self.season_from) % 12 + 1
        return [(self.season_from - 1 + step) % 12 + 1 for step in range(months)]
