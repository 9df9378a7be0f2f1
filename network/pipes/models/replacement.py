from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from network.pipes.models.event import Event


class Replacement(Event):
    """The whole section was laid anew. Damages up to and on this date belong to the old pipe."""

    route = "replacement"

    class Meta(Event.Meta):
        verbose_name = _("replacement")
        verbose_name_plural = _("replacements")
        constraints = [
            *Event.Meta.constraints,
            models.UniqueConstraint(
                fields=["section", "date"],
                name="pipes_replacement_once_a_day",
                violation_error_message=_("A replacement of this section on that date is recorded already."),
            ),
        ]

    def clean(self) -> None:
        if self.section_id and self.date and self.date.year < self.section.commissioned:
            message = _("The replacement precedes the section's commissioning in %(year)d.")
            raise ValidationError({"date": message % {"year": self.section.commissioned}})
