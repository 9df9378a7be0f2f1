from typing import Any

from django.apps import AppConfig, apps
from django.db.models.signals import post_delete, post_save

from network.jobs.sending import send_after_commit


def _wake_a_worker(**kwargs: Any) -> None:
    """Without this, the sweep would find the change a little later."""
    send_after_commit("equipment.recompute")


class EquipmentConfig(AppConfig):
    name = "decision_support.equipment"

    def ready(self) -> None:
        from network.history.changes import changed_in_bulk

        for label in (
            "breakers.BreakerType",
            "breakers.Breaker",
            "breakers.LogEntry",
            "equipment.ModelVersion",
        ):
            for signal in (post_save, post_delete, changed_in_bulk):
                signal.connect(_wake_a_worker, sender=apps.get_model(label))
