from importlib import import_module

from django.apps import AppConfig


class TopologyConfig(AppConfig):
    name = "network.topology"

    def ready(self) -> None:
        import_module("network.topology.signals")
