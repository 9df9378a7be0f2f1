"""Whether the stored conditions are behind the records."""

from dataclasses import dataclass

from django.db.models import QuerySet

from decision_support.equipment.models import PendingChange
from network.jobs import models as jobs

RECOMPUTE_JOB = "equipment.recompute"
TUNING_JOB = "equipment.tune"


@dataclass(frozen=True)
class Status:
    stale: bool
    failed: bool  # the last attempt to recompute


def failures() -> QuerySet[jobs.Job]:
    return jobs.Job.objects.filter(kind=RECOMPUTE_JOB, status=jobs.Status.FAILED)


def fleet_status() -> Status:
    """Ask before reading the conditions, or those of a run that has just ended could pass for fresh."""
    stale = PendingChange.objects.exists()
    return Status(stale, stale and failures().exists())
