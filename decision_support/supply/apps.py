from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class SupplyConfig(AppConfig):
    name = "decision_support.supply"

    def ready(self) -> None:
        from decision_support import slots
        from decision_support.assessment import sources

        import_module("decision_support.supply.signals")
        sources.provide_consequences("decision_support.supply.consequences")
        slots.quality_parts.append("supply/on_quality.html")
        slots.map_layers.append(
            slots.MapLayer(_("Faults in how the network connects"), "supply:findings_map")
        )
