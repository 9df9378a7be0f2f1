"""The units of load and of lost supply."""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_lazy as _

from network.common import figures
from network.pipes.models import Network
from network.topology.models import LoadUnit, TopologySettings

# The unit of what a unit of load supplies in an hour, and how many of them that is.
_SUPPLIED: dict[str, tuple[Any, float]] = {
    "": (_("load-hours"), 1),
    LoadUnit.MEGAWATTS: (_("MWh"), 1),
    LoadUnit.KILOWATTS: (_("kWh"), 1),
    LoadUnit.GIGACALORIES: (_("Gcal"), 1),
    LoadUnit.LITRES: (_("m³"), 3.6),
    LoadUnit.CUBIC_METRES: (_("m³"), 1),
    LoadUnit.CUBIC_METRES_A_DAY: (_("m³"), 1 / 24),
}


@dataclass(frozen=True)
class Units:
    load: str
    supply: str
    per_load_hour: float

    @classmethod
    def of(cls, network: Network) -> "Units":
        settings = TopologySettings.of(network)
        supply, factor = _SUPPLIED[settings.load_unit]
        return cls(settings.unit or str(_("load units")), str(supply), factor)

    def of_load(self, load: float) -> str:
        return f"{figures.rounded(load)}{figures.NO_BREAK}{self.load}"

    def of_supply(self, load_hours: float) -> str:
        return f"{figures.rounded(load_hours * self.per_load_hour, 2)}{figures.NO_BREAK}{self.supply}"
