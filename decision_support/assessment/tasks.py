"""Each task asks the database what is left to do, so a message may be lost or doubled."""

import logging

from celery import shared_task

from decision_support.assessment import attempts
from decision_support.assessment.models import PendingChange, UnfinishedRuns
from decision_support.assessment.recomputing import recompute_if_free, refresh_edited_sections
from decision_support.assessment.status import current_run, is_stale, last_failure
from network.common.faults import is_outage
from network.jobs.sending import send
from network.pipes.models import Network

logger = logging.getLogger(__name__)


@shared_task(name="assessment.refresh")
def refresh() -> None:
    """Refresh the edited sections, then ask for the refit of their networks."""
    for network in Network.objects.filter(pk__in=PendingChange.objects.values("network_id")):
        try:
            refresh_edited_sections(network)
        except Exception:
            logger.exception("Could not refresh the edited sections of %s; the refit will.", network)
        send("assessment.recompute", network.pk)


@shared_task(name="assessment.recompute")
def recompute(network_id: int) -> None:
    network = Network.objects.filter(pk=network_id).first()
    try:
        # Messages that came during the run found it busy, so it falls to this one to go again.
        if network and recompute_if_free(network) and is_stale(network, current_run(network)):
            send("assessment.recompute", network_id)
    except Exception as error:
        if is_outage(error):
            raise  # The database went away; the sweep tries again.
        if network := Network.objects.filter(pk=network_id).first():  # or it was deleted in mid-run
            logger.exception("Could not recompute %s", network)
            last_failure(network).record(network.name)
            attempts.forget(network)


@shared_task(name="assessment.sweep")
def sweep() -> None:
    for model in (PendingChange, UnfinishedRuns):
        model.objects.exclude(network_id__in=Network.objects.values("pk")).delete()
    for network in Network.objects.all():
        if is_stale(network, current_run(network)) and not last_failure(network).is_recent():
            send("assessment.recompute", network.pk)
