from typing import Any

from django.db import models, transaction
from django.utils.translation import gettext_lazy as _

from network.common.access import Ability
from network.common.bounds import one_of
from network.pipes.models.event import POSITION, Event


class DamageKind(models.TextChoices):
    RUPTURE = "rupture", _("Rupture")
    PINHOLE = "pinhole", _("Pinhole")


class Damage(Event):
    ability = Ability.RECORD
    route = "damage"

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

    def save(self, *args: Any, **kwargs: Any) -> None:
        adding = self._state.adding
        with transaction.atomic():
            super().save(*args, **kwargs)
            if not adding:
                bring_inserts_along([self])

    def clean(self) -> None:
        self.check_position(self.position)

    @property
    def warnings(self) -> list[str]:
        """Why the forecast will pass this damage over."""
        first, last = self.section.counted_years
        return [] if first <= self.date.year <= last else [self.section.outside_counted_years]


def bring_inserts_along(damages: list[Damage]) -> None:
    """A damage that is moved to another section takes its insert repair with it."""
    moved = Damage.objects.filter(pk__in=[damage.pk for damage in damages], insert__isnull=False)
    for damage in moved.exclude(insert__section=models.F("section")).select_related("insert", "section"):
        damage.insert.section, damage.insert.position = damage.section, damage.position
        damage.insert.save()
