"""Handlers import their work late: every command loads this module, and SciPy is slow to import."""

from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from decision_support.equipment.status import RECOMPUTE_JOB, TUNING_JOB
from network.breakers.models import BreakerType
from network.history.changes import change_set
from network.history.models import Source
from network.jobs.models import Job
from network.jobs.registry import JobFailed, Progress, job_kind


@job_kind(TUNING_JOB, _("Tuning a breaker model"))
def tuning_job(job: Job, progress: Progress) -> dict[str, Any]:
    from decision_support.equipment.tuned_versions import add_tuned_version
    from decision_support.equipment.versions import version_numbered

    kind = BreakerType.objects.filter(pk=job.params["type"]).first()
    base = version_numbered(kind, job.params["number"]) if kind else None
    if base is None:
        raise JobFailed(gettext("The model was deleted before it could be tuned."))
    # A worker may have died between storing the version and finishing the job.
    tuned = base.type.model_versions.filter(job_number=job.pk).first()
    if tuned is None:
        step = gettext("Fitting terms and weights")
        with change_set(Source(job.params["source"]), job.user, job.params["references"]["name"]):
            tuned = add_tuned_version(
                base, job.params["references"], lambda share: progress(share, step), job_number=job.pk
            )
    return {"type": base.type.name, "number": tuned.number, "scores": tuned.scores}


@job_kind(RECOMPUTE_JOB, _("Recomputing the breakers"))
def recompute_job(job: Job, progress: Progress) -> None:
    """Recomputing leaves a job only when it fails; this is what an admin's retry runs."""
    from decision_support.equipment.recomputing import recompute_fleet

    recompute_fleet()
