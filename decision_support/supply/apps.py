from importlib import import_module

from django.apps import AppConfig


class SupplyConfig(AppConfig):
    name = "decision_support.supply"

    def ready(self) -> None:
        import_module("decision_support.supply.signals")
