"""Tells a worker of a write as soon as it commits. Without this, the sweep would find it a little later."""

from typing import Any

from django.db.models.signals import post_delete, post_save
from django.dispatch import Signal

from decision_support.assessment.models import AssessmentSettings, InspectionOption, Price, TreatmentPrice
from network.history.changes import changed_in_bulk
from network.jobs.sending import send_after_commit
from network.pipes.models import Damage, Diagnostic, InsertRepair, Network, Replacement, Section, Treatment

#: Sent inside the transaction that stores a run, with ``run``, its ``records`` and its result ``columns``.
run_stored = Signal()

INPUTS = (
    Network,
    Section,
    Damage,
    InsertRepair,
    Diagnostic,
    Replacement,
    Treatment,
    AssessmentSettings,
    Price,
    InspectionOption,
    TreatmentPrice,
)


def _wake_a_worker(**kwargs: Any) -> None:
    send_after_commit("assessment.refresh", queue="quick")


for model in INPUTS:
    for signal in (post_save, post_delete, changed_in_bulk):
        signal.connect(_wake_a_worker, sender=model)
