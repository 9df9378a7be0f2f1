"""Each task asks the database what is left to do, so a message may be lost or doubled."""

import logging
import traceback

from celery import shared_task
from django.db import InterfaceError, OperationalError
from django.utils import timezone

from decision_support.assessment.tasks import PAUSE_AFTER_FAILURE
from decision_support.equipment.recomputing import recompute_fleet
from decision_support.equipment.status import RECOMPUTE_JOB, failures, fleet_status
from network.jobs.models import Job, Status
from network.jobs.sending import send

logger = logging.getLogger(__name__)


@shared_task(name="equipment.recompute")
def recompute() -> None:
    try:
        # Messages that came during the run found it busy, so it falls to this one to go again.
        if recompute_fleet(wait=False) and fleet_status().stale:
            send("equipment.recompute")
    except (OperationalError, InterfaceError):
        raise  # The database went away; the sweep tries again.
    except Exception:
        logger.exception("Could not recompute the breakers")
        failures().delete()
        Job.objects.create(
            kind=RECOMPUTE_JOB,
            status=Status.FAILED,
            traceback=traceback.format_exc(),
            finished_at=timezone.now(),
        )


@shared_task(name="equipment.sweep")
def sweep() -> None:
    paused = failures().filter(finished_at__gt=timezone.now() - PAUSE_AFTER_FAILURE)
    if fleet_status().stale and not paused.exists():
        send("equipment.recompute")
