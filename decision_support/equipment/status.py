"""Whether the stored conditions are behind the records."""

from dataclasses import dataclass

from decision_support.equipment.models import PendingChange
from network.jobs.failures import LastFailure

RECOMPUTE_JOB = "equipment.recompute"
TUNING_JOB = "equipment.tune"
LAST_FAILURE = LastFailure(RECOMPUTE_JOB)


@dataclass(frozen=True)
class Status:
    stale: bool
    failed: bool  # the last attempt to recompute


def fleet_status() -> Status:
    """Ask before reading the conditions, or those of a run that has just ended could pass for fresh."""
    stale = PendingChange.objects.exists()
    return Status(stale, stale and LAST_FAILURE.exists())
