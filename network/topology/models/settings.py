from django.db import models
from django.utils.translation import gettext_lazy as _

from network.common.bounds import Bounds, one_of
from network.history.record import Record
from network.pipes.models import Network

TOLERANCE = Bounds(0, 20)  # metres


class LoadUnit(models.TextChoices):
    MEGAWATTS = "MW", _("MW")
    KILOWATTS = "kW", _("kW")
    GIGACALORIES = "Gcal/h", _("Gcal/h")
    LITRES = "L/s", _("L/s")
    CUBIC_METRES = "m3/h", _("m³/h")
    CUBIC_METRES_A_DAY = "m3/d", _("m³/day")


class TopologySettings(Record):
    network = models.OneToOneField(
        Network, models.CASCADE, related_name="topology_settings", verbose_name=_("network")
    )
    load_unit = models.CharField(
        _("unit of load"),
        max_length=10,
        choices=LoadUnit,
        blank=True,
        help_text=_("A label only: stored loads are not converted."),
    )
    tolerance = models.FloatField(
        _("ends join within, m"),
        default=0.5,
        validators=TOLERANCE.validators,
        help_text=_("For sections that have lines but no names of nodes."),
    )

    class Meta:
        verbose_name = verbose_name_plural = _("topology settings")
        constraints = [one_of("load_unit", ["", *LoadUnit.values]), TOLERANCE.constraint("tolerance")]

    def __str__(self) -> str:
        return str(self._meta.verbose_name)

    @property
    def unit(self) -> str:
        """The unit of load in the reader's language, or nothing where none is set."""
        return str(self.get_load_unit_display())

    @classmethod
    def of(cls, network: Network) -> "TopologySettings":
        """The stored settings, or else unsaved defaults."""
        return cls.objects.filter(network=network).first() or cls(network=network)
