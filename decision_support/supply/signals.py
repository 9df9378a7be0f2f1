"""Tells a worker of a change of topology as soon as it commits."""

from typing import Any

from django.db.models.signals import post_delete, post_save

from decision_support.supply.models import SupplySettings
from network.history.changes import changed_in_bulk
from network.jobs.sending import send_after_commit
from network.topology.models import Node, TopologySettings, Valve


def _wake_a_worker(**kwargs: Any) -> None:
    send_after_commit("assessment.refresh", queue="quick")


for model in (Node, Valve, TopologySettings, SupplySettings):
    for signal in (post_save, post_delete, changed_in_bulk):
        signal.connect(_wake_a_worker, sender=model)
