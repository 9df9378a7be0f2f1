from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from network.common.bounds import Bounds, not_empty
from network.history.bulk import remember
from network.history.changes import change_set
from network.history.models import Source
from network.history.record import Record, past_versions

VOLTAGE = Bounds(0.1, 1500)  # kV
CURRENT = Bounds(0.001, 400)  # kA
PERMITTED = Bounds(1, 10_000_000)


class BreakerType(Record):
    """A maker's data sheet. The wear curve comes from ``rated_interruptions`` or from ``current_scale``."""

    name = models.CharField(_("name"), max_length=100, unique=True)
    voltage = models.FloatField(_("rated voltage, kV"), validators=VOLTAGE.validators)
    rated_current = models.FloatField(_("rated current, kA"), validators=CURRENT.validators)
    breaking_current = models.FloatField(_("breaking current, kA"), validators=CURRENT.validators)
    operations = models.PositiveIntegerField(_("permitted operations"), validators=PERMITTED.validators)
    breaking_interruptions = models.PositiveIntegerField(
        _("interruptions permitted at the breaking current"), validators=PERMITTED.validators
    )
    rated_interruptions = models.PositiveIntegerField(
        _("interruptions permitted at the rated current"),
        null=True,
        blank=True,
        validators=PERMITTED.validators,
    )
    current_scale = models.FloatField(
        _("current scale ΔI, kA"),
        null=True,
        blank=True,
        validators=CURRENT.validators,
        help_text=_("Used only when the interruptions permitted at the rated current are not given."),
    )

    class Meta:
        ordering = ["name"]
        verbose_name = _("breaker type")
        verbose_name_plural = _("breaker types")
        constraints = [
            not_empty("name"),
            VOLTAGE.constraint("voltage"),
            *map(CURRENT.constraint, ["rated_current", "breaking_current", "current_scale"]),
            *map(PERMITTED.constraint, ["operations", "breaking_interruptions", "rated_interruptions"]),
            models.CheckConstraint(
                condition=Q(breaking_current__gt=F("rated_current")), name="breakers_type_current_order"
            ),
            models.CheckConstraint(
                condition=Q(rated_interruptions=None, current_scale__isnull=False)
                | Q(rated_interruptions__isnull=False, rated_interruptions__gt=F("breaking_interruptions")),
                name="breakers_type_has_wear_curve",
            ),
        ]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def before_change(cls, keys: Sequence[int]) -> None:
        # A published type comes from a migration, with no past version for an undo of this edit to restore.
        for kind in cls.objects.filter(pk__in=keys).exclude(pk__in=past_versions(cls).values("id")):
            with change_set(Source.SYSTEM, summary=kind.name):
                remember(cls.objects.filter(pk=kind.pk), "+")

    def get_absolute_url(self) -> str:
        return reverse("breakers:types")

    def clean(self) -> None:
        errors = {}
        if self.rated_current and self.breaking_current and self.breaking_current <= self.rated_current:
            errors["breaking_current"] = _("The breaking current must be above the rated current.")
        if self.rated_interruptions is None and self.current_scale is None:
            errors["rated_interruptions"] = _("Give this number, or else the current scale ΔI.")
        if self.rated_interruptions and self.rated_interruptions <= (self.breaking_interruptions or 0):
            errors["rated_interruptions"] = _("This must be more than at the breaking current.")
        if errors:
            raise ValidationError(errors)
