"""A worker that is killed reports nothing, so each recompute is counted before it starts."""

from decision_support.assessment.models import UnfinishedRuns
from decision_support.assessment.status import last_failure
from network.jobs.failures import why_cut_off
from network.pipes.models import Network

MOST_ATTEMPTS = 3


def begin(network: Network) -> bool:
    """Whether to start. Past the limit the recompute is a failed job, and is tried once after each pause.

    The caller holds the network's lock and is in no transaction, so the count outlives its process.
    """
    unfinished, _new = UnfinishedRuns.objects.get_or_create(network_id=network.pk)
    if unfinished.count >= MOST_ATTEMPTS:
        failure = last_failure(network)
        if failure.is_recent():
            return False
        known = failure.exists()
        failure.record(f"{network.name}: {why_cut_off()}")
        if not known:
            return False
    unfinished.count += 1
    unfinished.save()
    return True


def forget(network: Network) -> None:
    """After a recompute that ended, well or with an error of its own."""
    UnfinishedRuns.objects.filter(network_id=network.pk).delete()
