"""Starting a job, and running it exactly where no one else is."""

import logging
import time
import traceback
from contextlib import closing
from typing import Any

from django.conf import settings
from django.db import connection
from django.db.backends.base.base import BaseDatabaseWrapper
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from network.common.faults import is_disk_full, is_outage
from network.common.reach import ANYWHERE, Place, Reach, present_reach, reaching
from network.jobs.failures import disk_is_full, why_cut_off
from network.jobs.locks import exclusive
from network.jobs.models import Job, Status
from network.jobs.registry import JobFailed, JobKind, known_kinds
from network.jobs.sending import send_after_commit

logger = logging.getLogger(__name__)

MAX_ATTEMPTS = 3
UNFINISHED = (Status.QUEUED, Status.RUNNING)


def start_job(kind: JobKind, params: dict[str, Any], user: Any = None, network: Place = ANYWHERE) -> Job:
    """Store a job, and tell a worker after the commit. It runs in the present language.

    It belongs to ``network``, or to the one in its parameters, or to the one that the request is about.
    """
    if network is ANYWHERE:
        focus = present_reach().focus
        network = None if "network" in params or focus is ANYWHERE else focus
    language = translation.get_language() or settings.LANGUAGE_CODE
    job = Job.objects.create(kind=kind.name, params=params, user=user, language=language, network_id=network)
    send_after_commit("jobs.run", job.pk)
    return job


def retry_job(job: Job) -> None:
    Job.objects.filter(pk=job.pk, status=Status.FAILED).update(
        status=Status.QUEUED, attempts=0, progress=0, message="", traceback="", finished_at=None
    )
    send_after_commit("jobs.run", job.pk)


def run_job(job_id: int) -> None:
    """Run the job in this process, unless it is over or another process has it."""
    with exclusive("job", job_id) as held:
        job = Job.objects.filter(pk=job_id, status__in=UNFINISHED).first() if held else None
        if job is None:
            return
        row = Job.objects.filter(pk=job_id)
        row.update(status=Status.RUNNING, attempts=job.attempts + 1, started_at=timezone.now())
        with translation.override(job.language):
            outcome = _outcome(job)
        row.update(finished_at=timezone.now(), **outcome)


def _outcome(job: Job) -> dict[str, Any]:
    try:
        if job.attempts >= MAX_ATTEMPTS:
            raise JobFailed(why_cut_off())
        # What it looks up on the way, such as an earlier upload, must be its starter's to see.
        with closing(connection.copy()) as side, reaching(Reach(job.user)):
            result = known_kinds()[job.kind].handler(job, _ProgressWriter(job.pk, side))
    except JobFailed as failure:
        return {"status": Status.FAILED, "message": str(failure)}
    except Exception as error:
        if is_disk_full(error):
            return {"status": Status.FAILED, "message": disk_is_full(), "traceback": traceback.format_exc()}
        if is_outage(error):
            raise  # The job stays unfinished, and the sweep runs it again.
        logger.exception("Job %s (%s) failed", job.pk, job.kind)
        message = _("Something went wrong on the server. An admin can see the details under Jobs.")
        return {"status": Status.FAILED, "message": message, "traceback": traceback.format_exc()}
    return {"status": Status.DONE, "progress": 1.0, "message": "", "result": result}


class _ProgressWriter:
    """Writes through a second connection, so that progress shows while the work's transaction is open."""

    def __init__(self, job_id: int, side: BaseDatabaseWrapper) -> None:
        self.job_id, self.side = job_id, side
        self.written_at, self.message = 0.0, ""

    def __call__(self, share: float, message: str) -> None:
        if message == self.message and time.monotonic() - self.written_at < 0.25:
            return
        self.written_at, self.message = time.monotonic(), message
        with self.side.cursor() as cursor:
            cursor.execute(
                "UPDATE jobs_job SET progress = %s, message = %s WHERE id = %s",
                [min(max(float(share), 0.0), 1.0), str(message), self.job_id],
            )
