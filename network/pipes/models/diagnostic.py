from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from network.common.access import Ability
from network.common.bounds import Bounds, one_of
from network.pipes.models.event import POSITION, Event

ANOMALIES = Bounds(0, 100_000)
EXTENSION = Bounds(0, 30)  # years
WALL_LOSS = Bounds(0, 100)  # per cent of the wall
MOST_FINDINGS = 1000


def validate_findings(value: Any) -> None:
    if not (
        isinstance(value, list)
        and len(value) <= MOST_FINDINGS
        and all(type(x) in (int, float) and POSITION.low <= x <= POSITION.high for x in value)
    ):
        message = _("Give at most %(most)d distances from the start of the section, in metres.")
        raise ValidationError(message % {"most": MOST_FINDINGS})


class DiagnosticMethod(models.TextChoices):
    PRESSURE_TEST = "pressure_test", _("Pressure test")
    TOMOGRAPHY = "tomography", _("Acoustic and magnetic tomography")
    IN_LINE = "in_line", _("In-line inspection")


class Diagnostic(Event):
    ability = Ability.RECORD
    route = "diagnostic"

    method = models.CharField(_("method"), max_length=20, choices=DiagnosticMethod)
    anomalies_reported = models.PositiveIntegerField(
        _("anomalies reported"), null=True, blank=True, validators=ANOMALIES.validators
    )
    anomalies_confirmed = models.PositiveIntegerField(
        _("anomalies confirmed"), null=True, blank=True, validators=ANOMALIES.validators
    )
    extension = models.PositiveSmallIntegerField(
        _("extension granted, years"), null=True, blank=True, validators=EXTENSION.validators
    )
    wall_loss = models.FloatField(
        _("greatest wall loss, %"), null=True, blank=True, validators=WALL_LOSS.validators
    )
    findings = models.JSONField(
        _("positions of findings, m"), default=list, blank=True, validators=[validate_findings]
    )

    class Meta(Event.Meta):
        verbose_name = _("diagnostic")
        verbose_name_plural = _("diagnostics")
        constraints = [
            *Event.Meta.constraints,
            one_of("method", DiagnosticMethod.values),
            ANOMALIES.constraint("anomalies_reported"),
            EXTENSION.constraint("extension"),
            WALL_LOSS.constraint("wall_loss"),
            models.CheckConstraint(
                condition=models.Q(anomalies_confirmed__lte=models.F("anomalies_reported")),
                name="pipes_diagnostic_confirmed_within_reported",
            ),
        ]

    def derive(self) -> None:
        super().derive()
        self.findings = self.findings or []

    def clean(self) -> None:
        if isinstance(self.findings, list):
            positions = (x for x in self.findings if type(x) in (int, float))
            self.check_position(max(positions, default=None), "findings")
        reported, confirmed = self.anomalies_reported, self.anomalies_confirmed
        if reported is not None and confirmed is not None and confirmed > reported:
            raise ValidationError(
                {"anomalies_confirmed": _("More anomalies are confirmed than were reported.")}
            )
