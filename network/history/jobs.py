"""Deletions and undos too large for a request."""

from typing import Any

from django.apps import apps
from django.db import transaction
from django.utils.translation import gettext, gettext_lazy

from network.common.reach import network_of
from network.history.changes import change_set
from network.history.deletion import Refused, delete_record
from network.history.models import ChangeSet, Source
from network.history.record import EditConflict, Record
from network.history.sql import expect_many_rows
from network.history.undo import undo
from network.jobs.models import Job
from network.jobs.registry import JobFailed, Progress, job_kind
from network.jobs.running import start_job

LARGE = 10_000  # records


@job_kind("history.delete", gettext_lazy("Deleting"))
def deleting(job: Job, progress: Progress) -> str | None:
    record = apps.get_model(job.params["model"])._base_manager.filter(pk=job.params["id"]).first()
    if record is None:
        return None
    progress(0.1, gettext("Moving the records to the history"))
    try:
        with transaction.atomic(), change_set(Source(job.params["source"]), job.user) as changes:
            expect_many_rows()
            delete_record(record, job.params["version"])
    except (EditConflict, Refused) as refusal:
        raise JobFailed(str(refusal)) from refusal
    return str(changes.pk)


def start_deleting(record: Record, user: Any, source: Source) -> Job:
    params = {"model": record._meta.label_lower, "id": record.pk, "version": record.version, "source": source}
    return start_job(deleting, params, user, network=network_of(record))


@job_kind("history.undo", gettext_lazy("Undoing"))
def undoing(job: Job, progress: Progress) -> str:
    changes = ChangeSet.objects.get(pk=job.params["change_set"])
    # A worker may have died between the commit and the job's last word.
    if done := changes.undone_by.filter(at__gte=job.created_at).first():
        return str(done.pk)
    progress(0.1, gettext("Putting the records back as they were"))
    try:
        return str(undo(changes, job.user).pk)
    except Refused as refusal:
        raise JobFailed(str(refusal)) from refusal
