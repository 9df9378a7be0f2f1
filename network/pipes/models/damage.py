from collections.abc import Mapping, Sequence
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from network.common.access import Ability
from network.common.bounds import Bounds, one_of
from network.history.bulk import update_with_history
from network.history.changes import one_change_set
from network.history.record import past_versions
from network.pipes.models.event import POSITION, Event
from network.pipes.models.sighting import Sighting

DISTANCE = Bounds(0, 25_000_000)  # metres


class DamageKind(models.TextChoices):
    RUPTURE = "rupture", _("Rupture")
    PINHOLE = "pinhole", _("Pinhole")


class Damage(Sighting, Event):
    ability = Ability.RECORD
    route = "damage"

    kind = models.CharField(_("kind"), max_length=10, choices=DamageKind, blank=True)
    cause = models.CharField(_("cause"), max_length=200, blank=True)
    position = models.FloatField(
        _("distance from the start, m"), null=True, blank=True, validators=POSITION.validators
    )
    photo = models.ImageField(_("photo"), upload_to="photos/%Y", max_length=200, blank=True)
    more_photos = models.JSONField(_("more photos"), default=list, blank=True, editable=False)  # files' names
    distance = models.FloatField(
        _("distance from the section, m"), null=True, blank=True, validators=DISTANCE.validators
    )
    doubtful = models.BooleanField(_("the section is in doubt"), default=False)

    class Meta(Event.Meta):
        verbose_name = _("damage")
        verbose_name_plural = _("damages")
        indexes = [
            *Event.Meta.indexes,
            models.Index(fields=["network"], condition=models.Q(doubtful=True), name="pipes_damage_doubtful"),
        ]
        constraints = [
            *Event.Meta.constraints,
            *Sighting.Meta.constraints,
            DISTANCE.constraint("distance"),
            one_of("kind", ["", *DamageKind.values]),
            POSITION.constraint("position"),
        ]

    def save(self, *args: Any, **kwargs: Any) -> None:
        adding = self._state.adding
        with one_change_set():
            super().save(*args, **kwargs)
            if not adding:
                bring_inserts_along([self.pk])

    def clean(self) -> None:
        self.check_position(self.position)
        self.check_point()

    @property
    def photos(self) -> list[str]:
        """The names of all its photos' files."""
        return [self.photo.name, *self.more_photos] if self.photo.name else []

    @photos.setter
    def photos(self, names: Sequence[str]) -> None:
        self.photo, self.more_photos = names[0] if names else "", list(names[1:])

    @property
    def warnings(self) -> list[str]:
        """Why the forecast will pass this damage over."""
        first, last = self.section.counted_years
        return [] if first <= self.date.year <= last else [self.section.outside_counted_years]


def bring_inserts_along(changed: Sequence[int], lengths: Mapping[int, float | None] | None = None) -> None:
    """After damages have changed, correct what their insert repairs had in common with them.

    An insert keeps a date of its own, and a position of its own unless it moves to another section.
    ``lengths`` are new lengths by damage, stored in the same version.
    """
    before = past_versions(Damage).filter(id=models.OuterRef("pk"), version=models.OuterRef("version") - 1)
    was = {f"{name}_was": models.Subquery(before.values(name)[:1]) for name in ("date", "position")}
    repaired: Any = Damage.objects.filter(pk__in=changed, insert__isnull=False).annotate(**was)
    corrected = []
    for damage in repaired.select_related("insert").order_by():
        insert = damage.insert
        stored = (insert.section_id, insert.date, insert.position, insert.length)
        if insert.date == damage.date_was:
            insert.date = damage.date
        if insert.position == damage.position_was or insert.section_id != damage.section_id:
            insert.position = damage.position
        insert.section_id = damage.section_id
        insert.length = (lengths or {}).get(damage.pk) or insert.length
        if stored != (insert.section_id, insert.date, insert.position, insert.length):
            corrected.append(insert)
    update_with_history(corrected)
