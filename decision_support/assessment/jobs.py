from django.utils.translation import gettext_lazy as _

from decision_support.assessment.status import RECOMPUTE_JOB
from network.jobs.models import Job
from network.jobs.registry import Progress, job_kind
from network.pipes.models import Network


@job_kind(RECOMPUTE_JOB, _("Recomputing a network"))
def recompute(job: Job, progress: Progress) -> None:
    """Recomputing leaves a job only when it fails; this is what an admin's retry runs."""
    from decision_support.assessment.recomputing import up_to_date_run  # NumPy is slow to import

    for network in Network.objects.filter(pk=job.params["network"]):
        up_to_date_run(network)
