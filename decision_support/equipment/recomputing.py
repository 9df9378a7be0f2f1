"""Bringing the stored conditions up to date.

One process at a time runs, so an older run never follows a newer one, and a run appears in one commit.
"""

from django.db import transaction

from decision_support.equipment.conditions import assess_fleet
from decision_support.equipment.models import Condition, PendingChange
from decision_support.equipment.status import LAST_FAILURE
from network.common.snapshot import snapshot
from network.jobs.locks import exclusive


def recompute_fleet(*, wait: bool = True) -> bool:
    """Recompute if anything has changed, and return whether this process did."""
    with exclusive("equipment", wait=wait) as held:
        if not held:
            return False
        with snapshot():
            seen = list(PendingChange.objects.values_list("pk", flat=True))
            if not seen:
                return False
            conditions = assess_fleet()
        with transaction.atomic():
            Condition.objects.all().delete()
            Condition.objects.bulk_create(conditions, batch_size=2000)
            PendingChange.objects.filter(pk__in=seen).delete()
            LAST_FAILURE.clear()
        return True
