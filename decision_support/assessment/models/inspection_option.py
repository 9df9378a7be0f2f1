from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from network.common.bounds import MONEY, Bounds, one_of
from network.history.record import Record
from network.pipes.models import DiagnosticMethod, Network
from network.pipes.models.section import DIAMETER

PERIOD, MISS, FALSE_ALARM = Bounds(1, 30), Bounds(0, 1), Bounds(0, 100)
MIN_DIAMETER = Bounds(0, DIAMETER.high)
OPTION_FIELDS = (
    "survey",
    "period",
    "miss_rupture",
    "miss_pinhole",
    "false_alarm_rupture",
    "false_alarm_pinhole",
)


class InspectionOption(Record):
    """A diagnostic option. Every section has its yearly pressure test; the others come on top of it."""

    network = models.ForeignKey(
        Network, models.CASCADE, related_name="inspection_options", verbose_name=_("network")
    )
    method = models.CharField(_("method"), max_length=20, choices=DiagnosticMethod)
    available = models.BooleanField(_("available"), default=True)
    survey = models.FloatField(_("survey, per metre"), validators=MONEY.validators)
    period = models.PositiveSmallIntegerField(_("extension τ, years"), validators=PERIOD.validators)
    miss_rupture = models.FloatField(_("share of ruptures missed"), validators=MISS.validators)
    miss_pinhole = models.FloatField(_("share of pinholes missed"), validators=MISS.validators)
    false_alarm_rupture = models.FloatField(_("false alarms per rupture"), validators=FALSE_ALARM.validators)
    false_alarm_pinhole = models.FloatField(_("false alarms per pinhole"), validators=FALSE_ALARM.validators)
    min_diameter = models.PositiveSmallIntegerField(
        _("least diameter, mm"), default=0, db_default=0, blank=True, validators=MIN_DIAMETER.validators
    )

    class Meta:
        ordering = ["period", "method"]
        verbose_name = _("diagnostic option")
        verbose_name_plural = _("diagnostic options")
        constraints = [
            models.UniqueConstraint(fields=["network", "method"], name="assessment_option_unique"),
            one_of("method", DiagnosticMethod.values),
            MONEY.constraint("survey"),
            PERIOD.constraint("period"),
            MISS.constraint("miss_rupture"),
            MISS.constraint("miss_pinhole"),
            FALSE_ALARM.constraint("false_alarm_rupture"),
            FALSE_ALARM.constraint("false_alarm_pinhole"),
            MIN_DIAMETER.constraint("min_diameter"),
            models.CheckConstraint(
                condition=~models.Q(method=DiagnosticMethod.PRESSURE_TEST)
                | models.Q(available=True, period=1),
                name="assessment_pressure_test_is_yearly",
            ),
        ]

    def __str__(self) -> str:
        return self.get_method_display()

    def derive(self) -> None:
        self.min_diameter = self.min_diameter or 0

    def clean(self) -> None:
        if self.method == DiagnosticMethod.PRESSURE_TEST and not (self.available and self.period == 1):
            field = "period" if self.available else "available"
            raise ValidationError({field: _("The pressure test is done on every section, every year.")})
