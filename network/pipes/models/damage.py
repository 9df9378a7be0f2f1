from django.db import models
from django.utils.translation import gettext_lazy as _

from network.common.access import Ability
from network.common.bounds import one_of
from network.pipes.models.event import POSITION, Event


class DamageKind(models.TextChoices):
    RUPTURE = "rupture", _("Rupture")
    PINHOLE = "pinhole", _("Pinhole")


class Damage(Event):
    ability = Ability.RECORD

    kind = models.CharField(_("kind"), max_length=10, choices=DamageKind, blank=True)
    cause = models.CharField(_("cause"), max_length=200, blank=True)
    position = models.FloatField(
        _("distance from the start, m"), null=True, blank=True, validators=POSITION.validators
    )
    photo = models.ImageField(_("photo"), upload_to="photos/%Y", max_length=200, blank=True)

    class Meta(Event.Meta):
        verbose_name = _("damage")
        verbose_name_plural = _("damages")
        constraints = [
            *Event.Meta.constraints,
            one_of("kind", ["", *DamageKind.values]),
            POSITION.constraint("position"),
        ]

    def clean(self) -> None:
        self.check_position(self.position)
