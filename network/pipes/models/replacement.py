from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.functions import Coalesce, NullIf
from django.dispatch import receiver
from django.utils.translation import gettext_lazy as _

from network.common.bounds import one_of
from network.history.changes import changed_in_bulk, current_change_set, one_change_set
from network.history.record import past_versions
from network.pipes.models.event import Event
from network.pipes.models.section import DIAMETER, Laying, Section

#: The fields of a section that describe its pipe. A replacement keeps each as ``old_…``.
PIPE_FIELDS = ("diameter", "laying", "material")
OLD_PIPE_FIELDS = tuple(f"old_{name}" for name in PIPE_FIELDS)


class Replacement(Event):
    """The whole section was laid anew. Damages up to and on this date belong to the old pipe."""

    route = "replacement"

    old_diameter = models.FloatField(
        _("old diameter, mm"), null=True, blank=True, validators=DIAMETER.validators
    )
    old_laying = models.CharField(_("old laying"), max_length=20, choices=Laying, blank=True)
    old_material = models.CharField(_("old material"), max_length=100, blank=True)

    class Meta(Event.Meta):
        verbose_name = _("replacement")
        verbose_name_plural = _("replacements")
        constraints = [
            *Event.Meta.constraints,
            DIAMETER.constraint("old_diameter"),
            one_of("old_laying", ["", *Laying.values]),
            models.UniqueConstraint(
                fields=["section", "date"],
                name="pipes_replacement_once_a_day",
                violation_error_message=_("A replacement of this section on that date is recorded already."),
            ),
        ]

    def save(self, *args: Any, **kwargs: Any) -> None:
        with one_change_set():
            old_pipe = {name: getattr(self, name) for name in OLD_PIPE_FIELDS}
            moved = (
                Replacement.objects.filter(pk=self.pk, **old_pipe).exclude(section=self.section_id).exists()
            )
            if moved:  # what it kept was another section's pipe
                self.old_diameter, self.old_laying, self.old_material = None, "", ""
            unsettled = moved or self._state.adding
            super().save(*args, **kwargs)
            if unsettled:
                _keep_old_pipes(past_versions(Replacement).filter(id=self.pk), self.version)
                self.refresh_from_db(fields=OLD_PIPE_FIELDS)

    def clean(self) -> None:
        if self.section_id and self.date and self.date.year < self.section.commissioned:
            message = _("The replacement precedes the section's commissioning in %(year)d.")
            raise ValidationError({"date": message % {"year": self.section.commissioned}})


@receiver(changed_in_bulk, sender=Replacement)
def _keep_old_pipes_in_bulk(**kwargs: Any) -> None:
    # One that an undo brings back has a later version, and stays as it was.
    added = past_versions(Replacement).filter(change_set=current_change_set(), history_type="+")
    _keep_old_pipes(added, version=1)


def _keep_old_pipes(versions: models.QuerySet[Any], version: int) -> None:
    """Fill in what replacements do not say of the old pipe, as part of the version that was just stored."""
    gaps = models.Q(old_diameter=None) | models.Q(old_laying="") | models.Q(old_material="")
    keys = list(versions.filter(gaps, version=version).values_list("id", flat=True))
    if not keys:
        return
    added = Replacement.objects.filter(pk__in=keys, version=version)
    added.update(**{f"old_{name}": _old_value(name) for name in PIPE_FIELDS})
    stored = Replacement.objects.filter(pk=models.OuterRef("id")).order_by()
    past_versions(Replacement).filter(id__in=added.values("pk"), version=version).update(
        **{name: models.Subquery(stored.values(name)) for name in OLD_PIPE_FIELDS}
    )


def _old_value(name: str) -> Coalesce:
    """What was given, or the register on the eve of the work, or the next old pipe, or the register now.

    The eve counts because a section is often corrected before its replacement is entered.
    """
    section, date = models.OuterRef("section_id"), models.OuterRef("date")
    then = past_versions(Section).filter(id=section, history_date__date__lt=date).order_by("-history_date")
    later = Replacement.objects.filter(section=section, date__gt=date).order_by("date")
    sources = [
        models.F(f"old_{name}"),
        models.Subquery(then.values(name)[:1]),
        models.Subquery(later.values(f"old_{name}")[:1]),
    ]
    now = models.Subquery(Section.objects.filter(pk=section).order_by().values(name))
    if name == "diameter":
        return Coalesce(*sources, now)
    return Coalesce(*(NullIf(source, models.Value("")) for source in sources), now)
