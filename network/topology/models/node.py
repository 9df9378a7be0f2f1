from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from network.common import folding
from network.common.bounds import Bounds, not_empty, one_of
from network.history.record import Record
from network.pipes.models import Network

LOAD = Bounds(0, 10**9)
LONGITUDE, LATITUDE = Bounds(-180, 180), Bounds(-90, 90)


class NodeKind(models.TextChoices):
    SOURCE = "source", _("Source of supply")
    CONSUMER = "consumer", _("Consumer")
    JUNCTION = "junction", _("Junction")


class Category(models.IntegerChoices):
    FIRST = 1, _("1: no break allowed")
    SECOND = 2, _("2: homes and public buildings")
    THIRD = 3, _("3: all others")


class Node(Record):
    """A place where sections end. Sections name it by its code, so a plain junction needs no record."""

    network = models.ForeignKey(Network, models.CASCADE, related_name="nodes", verbose_name=_("network"))
    code = models.CharField(_("node code"), max_length=200)
    kind = models.CharField(_("kind of node"), max_length=10, choices=NodeKind)
    name = models.CharField(_("name"), max_length=300, blank=True)
    load = models.FloatField(_("load"), null=True, blank=True, validators=LOAD.validators)
    category = models.PositiveSmallIntegerField(_("category"), null=True, blank=True, choices=Category)
    joined_to = models.CharField(
        _("joined to node"),
        max_length=200,
        blank=True,
        help_text=_("Where no section lies between the two, as at a pump or at a building's inlet."),
    )
    longitude = models.FloatField(_("longitude"), null=True, blank=True, validators=LONGITUDE.validators)
    latitude = models.FloatField(_("latitude"), null=True, blank=True, validators=LATITUDE.validators)
    search_text = models.GeneratedField(
        expression=folding.search_text("code", "name"), output_field=models.TextField(), db_persist=True
    )
    sort_key = models.GeneratedField(
        expression=folding.sort_key("code"), output_field=models.TextField(db_collation="C"), db_persist=True
    )

    class Meta:
        ordering = ["sort_key", "pk"]
        verbose_name = _("node")
        verbose_name_plural = _("nodes")
        constraints = [
            models.UniqueConstraint(
                fields=["network", "code"],
                name="topology_node_code_unique",
                violation_error_message=_("Another node of this network has that code."),
            ),
            not_empty("code"),
            one_of("kind", NodeKind.values),
            one_of("category", Category.values),
            LOAD.constraint("load"),
            LONGITUDE.constraint("longitude"),
            LATITUDE.constraint("latitude"),
        ]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("topology:nodes", args=[self.network_id], query={"code": self.code})

    def clean(self) -> None:
        if (self.longitude is None) != (self.latitude is None):
            lacking = "latitude" if self.latitude is None else "longitude"
            raise ValidationError({lacking: _("Give both the longitude and the latitude, or neither.")})

    @property
    def warnings(self) -> list[str]:
        if self.load and self.kind == NodeKind.JUNCTION:
            return [str(_("Only a consumer's load counts, and this node is a junction."))]
        return []
