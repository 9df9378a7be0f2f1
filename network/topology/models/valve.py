from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from network.common import folding
from network.common.bounds import not_empty, one_of
from network.history.record import Record
from network.pipes.models import Network, Section


class ValveStatus(models.TextChoices):
    OPEN = "open", pgettext_lazy("of a valve", "Open")
    CLOSED = "closed", pgettext_lazy("of a valve", "Closed")


class End(models.TextChoices):
    START = "start", _("At the start")
    END = "end", _("At the end")


class Valve(Record):
    """It parts its section from one of that section's nodes. The node's name prevails over ``end``."""

    # Always the section's network; a composite foreign key holds that.
    network = models.ForeignKey(Network, models.CASCADE, editable=False, related_name="valves")
    code = models.CharField(_("valve code"), max_length=100)
    section = models.ForeignKey(Section, models.CASCADE, related_name="valves", verbose_name=_("section"))
    node = models.CharField(_("node"), max_length=200, blank=True)
    end = models.CharField(
        _("side of the section"),
        max_length=5,
        choices=End,
        blank=True,
        help_text=_("In place of the node, for a section whose nodes have no names."),
    )
    status = models.CharField(
        _("normal position"), max_length=6, choices=ValveStatus, default=ValveStatus.OPEN
    )
    from_model = models.BooleanField(
        _("from a hydraulic model"),
        default=False,
        help_text=_("While all valves are a model's, each section is taken to be shut alone."),
    )
    search_text = models.GeneratedField(
        expression=folding.search_text("code", "node"), output_field=models.TextField(), db_persist=True
    )
    sort_key = models.GeneratedField(
        expression=folding.sort_key("code"), output_field=models.TextField(db_collation="C"), db_persist=True
    )

    class Meta:
        ordering = ["sort_key", "pk"]
        verbose_name = _("valve")
        verbose_name_plural = _("valves")
        constraints = [
            models.UniqueConstraint(
                fields=["network", "code"],
                name="topology_valve_code_unique",
                violation_error_message=_("Another valve of this network has that code."),
            ),
            not_empty("code"),
            one_of("end", ["", *End.values]),
            one_of("status", ValveStatus.values),
        ]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("topology:valves", args=[self.network_id], query={"code": self.code})

    def derive(self) -> None:
        if self.section_id:
            self.network_id = self.section.network_id

    def clean(self) -> None:
        if not (self.node or self.end):
            raise ValidationError({"node": _("Give the node at which the valve sits, or else the side.")})

    @property
    def warnings(self) -> list[str]:
        if not misses_section(self.node, self.section):
            return []
        message = _("Section %(section)s has no node %(node)s, so this valve shuts nothing.")
        return [message % {"section": self.section, "node": self.node}]


def misses_section(node: str, section: Section) -> bool:
    """Whether the names alone show that the node is at neither end."""
    ends = (section.start_node, section.end_node)
    return bool(node) and all(ends) and node not in ends
