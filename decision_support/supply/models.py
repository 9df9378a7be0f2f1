from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from decision_support.assessment.models import Run
from network.common.bounds import MONEY, Bounds, one_of
from network.history.record import Record
from network.pipes.models import Network
from network.pipes.models.section import DIAMETER

PRICES = ("price_category_1", "price_category_2", "price_category_3")
CLIMATE = ("design_temperature", "season_mean", "season_hours")
CONSTANTS = {
    "reliability_norm": Bounds(0.01, 0.999999),
    "availability_norm": Bounds(0.01, 0.999999),
    "base_rate": Bounds(0, 0.01),
    "pipes": Bounds(1, 10),
    "running_in": Bounds(0, 50),
    "ageing_from": Bounds(0, 60),
    "oldest": Bounds(1, 60),
    "restore_a": Bounds(0.01, 1000),
    "restore_b": Bounds(0, 1000),
    "restore_c": Bounds(-100, 100),
    "valve_spacing": Bounds(0, 10),
    "heat_storage": Bounds(1, 1000),
    "indoor": Bounds(0, 40),
    "indoor_lowest": Bounds(0, 40),
    "season_below": Bounds(-10, 25),
}
BOUNDS = {
    **dict.fromkeys(PRICES, MONEY),
    "design_temperature": Bounds(-80, 25),
    "season_mean": Bounds(-80, 25),
    "season_hours": Bounds(1, 8784),
    "trunk_diameter": DIAMETER,
    **CONSTANTS,
}


class Rates(models.TextChoices):
    FORECAST = "forecast", _("SIPPR's forecast")
    NORMATIVE = "normative", _("Normative rates")


def _figure(name: str, label: Any, default: float | None = None) -> Any:
    options: dict[str, Any] = {"null": True, "blank": True} if default is None else {"default": default}
    return models.FloatField(label, validators=BOUNDS[name].validators, **options)


class SupplySettings(Record):
    """A price is for one unit of load that is cut off for one hour."""

    network = models.OneToOneField(
        Network, models.CASCADE, related_name="supply_settings", verbose_name=_("network")
    )
    price_category_1 = _figure("price_category_1", _("price for category 1: no break allowed"))
    price_category_2 = _figure("price_category_2", _("price for category 2: homes and public buildings"))
    price_category_3 = _figure("price_category_3", _("price for category 3: all others"))

    design_temperature = _figure("design_temperature", _("design outside temperature, °C"))
    season_mean = _figure("season_mean", _("mean temperature of the heating season, °C"))
    season_hours = _figure("season_hours", _("length of the heating season, hours"))
    rates = models.CharField(_("failure rates"), max_length=10, choices=Rates, default=Rates.FORECAST)
    trunk_diameter = _figure("trunk_diameter", _("least diameter of a trunk pipe, mm"), 300)

    reliability_norm = _figure("reliability_norm", _("norm of reliability P"), 0.9)
    availability_norm = _figure("availability_norm", _("norm of availability K"), 0.97)
    base_rate = _figure("base_rate", _("failures an hour of 1 km of one pipe"), 5.7e-6)
    pipes = _figure("pipes", _("pipes in a section not marked as supply or return"), 2)
    running_in = _figure("running_in", _("running-in ends at the age of, years"), 3)
    ageing_from = _figure("ageing_from", _("ageing starts after the age of, years"), 17)
    oldest = _figure("oldest", _("the rate stops growing at the age of, years"), 25)
    restore_a = _figure("restore_a", _("time to restore: coefficient a"), 2.91256074780734)
    restore_b = _figure("restore_b", _("time to restore: coefficient b"), 20.8877641154199)
    restore_c = _figure("restore_c", _("time to restore: coefficient c"), -1.87928919400643)
    valve_spacing = _figure("valve_spacing", _("distance between sectioning valves, km"), 1)
    heat_storage = _figure("heat_storage", _("heat storage of a building β, hours"), 60)
    indoor = _figure("indoor", _("indoor temperature before a failure, °C"), 20)
    indoor_lowest = _figure("indoor_lowest", _("lowest indoor temperature allowed, °C"), 12)
    season_below = _figure("season_below", _("outside temperature at which heating starts, °C"), 8)

    class Meta:
        verbose_name = verbose_name_plural = _("supply settings")
        constraints = [one_of("rates", Rates.values), *(x.constraint(name) for name, x in BOUNDS.items())]

    def __str__(self) -> str:
        return str(self._meta.verbose_name)

    @classmethod
    def of(cls, network: Network) -> "SupplySettings":
        """The stored settings, or else unsaved defaults."""
        return cls.objects.filter(network=network).first() or cls(network=network)

    def clean(self) -> None:
        errors: dict[str, Any] = {}
        for names, message in (
            (PRICES, _("Give a price for every category, or for none. A price may be 0.")),
            (CLIMATE, _("Give all three figures of the climate, or none.")),
        ):
            if len(missing := [name for name in names if getattr(self, name) is None]) < len(names):
                errors |= dict.fromkeys(missing, message)
        for lower, higher, message in (
            ("design_temperature", "season_mean", _("This must be below the season's mean temperature.")),
            ("season_mean", "season_below", _("This must be below the temperature at which heating starts.")),
            ("indoor_lowest", "indoor", _("This must be below the indoor temperature before a failure.")),
        ):
            low, high = getattr(self, lower), getattr(self, higher)
            if low is not None and high is not None and low >= high:
                errors[lower] = message
        if self.restore_b + self.restore_c * self.valve_spacing < 0:
            errors["restore_c"] = _("With these coefficients a larger pipe would be mended sooner.")
        if errors:
            raise ValidationError(errors)

    @property
    def prices(self) -> list[float]:
        return [getattr(self, name) or 0.0 for name in PRICES]

    @property
    def has_climate(self) -> bool:
        return all(getattr(self, name) is not None for name in CLIMATE)


class RunGraph(models.Model):
    """The network's graph as a run saw it. A network with no nodes and no given loads has none.

    Raise ``Run.FORMAT`` when the fields of ``Graph`` change.
    """

    kept_for_undo = False

    run = models.OneToOneField(Run, models.CASCADE, primary_key=True, related_name="graph")
    arrays = models.BinaryField()

    def __str__(self) -> str:
        return f"graph of run {self.run_id}"
