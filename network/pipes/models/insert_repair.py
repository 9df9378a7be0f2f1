from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from network.common.access import Ability
from network.pipes.models.damage import Damage
from network.pipes.models.event import POSITION, Event
from network.pipes.models.section import LENGTH


class InsertRepair(Event):
    """A piece of pipe cut out and replaced. Supply and return add up, so it may outmeasure its section."""

    ability = Ability.RECORD
    route = "insert"

    length = models.FloatField(_("insert length, m"), validators=LENGTH.validators)
    position = models.FloatField(
        _("distance from the start, m"), null=True, blank=True, validators=POSITION.validators
    )
    damage = models.OneToOneField(
        Damage, models.CASCADE, null=True, blank=True, related_name="insert", verbose_name=_("damage")
    )

    class Meta(Event.Meta):
        verbose_name = _("insert repair")
        verbose_name_plural = _("insert repairs")
        constraints = [*Event.Meta.constraints, LENGTH.constraint("length"), POSITION.constraint("position")]

    def clean(self) -> None:
        self.check_position(self.position)
        if self.damage and self.section_id and self.damage.section_id != self.section_id:
            raise ValidationError({"damage": _("That damage is on another section.")})
