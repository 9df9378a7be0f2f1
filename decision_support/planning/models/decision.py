from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext_lazy as _

from network.common.bounds import Bounds, not_empty
from network.history.record import Record
from network.pipes.models import Network, Section
from network.pipes.models.event import DATE, validate_not_future

EXTENSION = Bounds(1, 30)  # years


class Verdict(models.TextChoices):
    EXTEND = "extend", _("Extend its service")
    REPLACE = "replace", _("Replace it")


class Decision(Record):
    """What was decided about a section, and why. ``created_by`` is who decided."""

    section = models.ForeignKey(Section, models.CASCADE, related_name="decisions", verbose_name=_("section"))
    date = models.DateField(
        _("date"), default=timezone.localdate, validators=[*DATE.validators, validate_not_future]
    )
    verdict = models.CharField(_("decision"), max_length=10, choices=Verdict)
    extension = models.PositiveSmallIntegerField(
        _("extension, years"), null=True, blank=True, validators=EXTENSION.validators
    )
    repairs = models.TextField(_("repairs to make"), max_length=2000, blank=True)
    reason = models.TextField(_("reason"), max_length=2000)

    class Meta:
        ordering = ["-date", "-pk"]
        verbose_name = _("decision")
        verbose_name_plural = _("decisions")
        constraints = [
            DATE.constraint("date"),
            EXTENSION.constraint("extension"),
            not_empty("reason"),
            models.CheckConstraint(
                condition=models.Q(verdict=Verdict.EXTEND, extension__isnull=False)
                | models.Q(verdict=Verdict.REPLACE, extension__isnull=True),
                name="planning_decision_extension_fits_verdict",
            ),
        ]

    def __str__(self) -> str:
        return f"{self._meta.verbose_name} {date_format(self.date)}"

    def clean(self) -> None:
        if self.verdict == Verdict.EXTEND and self.extension is None:
            raise ValidationError({"extension": _("Say by how many years its service is extended.")})
        if self.verdict == Verdict.REPLACE and self.extension is not None:
            raise ValidationError({"extension": _("A decision to replace has no extension.")})

    @property
    def network(self) -> Network:
        return self.section.network
