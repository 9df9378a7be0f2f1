from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from network.common.access import Ability, can
from network.common.bounds import MONEY, one_of
from network.history.record import Record
from network.pipes.models import Damage, DamageKind, Network
from network.pipes.models.event import DATE, validate_not_future
from network.pipes.models.section import LENGTH
from network.pipes.models.sighting import Sighting

#: The reports in the planner's queue.
WAITING = models.Q(damage__isnull=True, dismissed="")
STATUSES = {
    "waiting": (_("Waiting for a planner"), WAITING),
    "placed": (_("Placed on a section"), models.Q(damage__isnull=False)),
    "dismissed": (_("Dismissed"), models.Q(damage__isnull=True) & ~WAITING),
}


class DamageReport(Sighting, Record):
    """A damage whose section is not known yet. No forecast counts it until a planner places it."""

    ability = Ability.RECORD

    network = models.ForeignKey(
        Network, models.CASCADE, related_name="damage_reports", verbose_name=_("network")
    )
    code = models.CharField(_("act number"), max_length=100, blank=True)
    date = models.DateField(
        _("date"), default=timezone.localdate, validators=[*DATE.validators, validate_not_future]
    )
    place = models.CharField(_("address or landmark"), max_length=300, blank=True)
    kind = models.CharField(_("kind"), max_length=10, choices=DamageKind, blank=True)
    cause = models.CharField(_("cause"), max_length=200, blank=True)
    insert_length = models.FloatField(
        _("insert length, m"), null=True, blank=True, validators=LENGTH.validators
    )
    cost = models.DecimalField(
        _("cost"), max_digits=16, decimal_places=2, null=True, blank=True, validators=MONEY.validators
    )
    note = models.TextField(_("note"), max_length=2000, blank=True)
    photos = models.JSONField(_("photos"), default=list, blank=True, editable=False)  # files' names
    damage = models.ForeignKey(
        Damage,
        models.SET_NULL,
        null=True,
        blank=True,
        editable=False,
        related_name="reports",
        verbose_name=_("damage"),
    )
    dismissed = models.CharField(_("why it was dismissed"), max_length=300, blank=True)

    class Meta:
        ordering = ["-date", "-pk"]
        verbose_name = _("damage report")
        verbose_name_plural = _("damage reports")
        constraints = [
            *Sighting.Meta.constraints,
            models.UniqueConstraint(
                fields=["network", "code"],
                condition=~models.Q(code=""),
                name="crews_damagereport_code_unique",
                violation_error_message=_("Another record of this network has that act number."),
            ),
            one_of("kind", ["", *DamageKind.values]),
            DATE.constraint("date"),
            MONEY.constraint("cost"),
            LENGTH.constraint("insert_length"),
        ]

    def __str__(self) -> str:
        return f"{self._meta.verbose_name} {self.date_shown}"

    def get_absolute_url(self) -> str:
        return reverse("crews:report", args=[self.pk])

    def clean(self) -> None:
        self.check_point()
        if self.longitude is None and not (self.place or self.note):
            raise ValidationError({"place": _("Say where it is: an address, a landmark or a point.")})

    def may_be_changed_by(self, user: Any) -> bool:
        """Once a planner has dealt with it, its author's corrections belong on the damage."""
        return super().may_be_changed_by(user) and (
            self.status == "waiting" or can(user, Ability.PLAN, self.network_id)
        )

    @property
    def status(self) -> str:
        return "placed" if self.damage_id else "dismissed" if self.dismissed else "waiting"


class Receipt(models.Model):
    """An outbox entry that was stored. It outlives its record, so a late repeat adds nothing."""

    key = models.UUIDField(primary_key=True)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    answer = models.JSONField()
    at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return str(self.key)
