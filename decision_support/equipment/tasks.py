"""Each task asks the database what is left to do, so a message may be lost or doubled."""

import logging

from celery import shared_task
from django.db import InterfaceError, OperationalError

from decision_support.equipment.recomputing import recompute_fleet
from decision_support.equipment.status import LAST_FAILURE, fleet_status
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
        LAST_FAILURE.record()


@shared_task(name="equipment.sweep")
def sweep() -> None:
    if fleet_status().stale and not LAST_FAILURE.is_recent():
        send("equipment.recompute")
