from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from network.importing.models import Upload
from network.importing.problems import FileRefused
from network.importing.reviewing.review import REVIEW_FIELDS, review_upload
from network.importing.storing import one_import_at_a_time, store
from network.jobs.models import Job
from network.jobs.registry import JobFailed, Progress, job_kind


def _waiting_upload(job: Job) -> Upload | None:
    """None if its network is gone, or an earlier attempt stored it and died before saying so."""
    return Upload.objects.filter(pk=job.params["upload"], job=job, stored_at=None).defer("refusals").first()


@job_kind("importing.review", _("Checking a file"))
def review_job(job: Job, progress: Progress) -> None:
    if upload := _waiting_upload(job):
        review_upload(upload, lambda share, step: progress(2 * share, step))
        upload.save(update_fields=REVIEW_FIELDS)


@job_kind("importing.store", _("Importing a file"))
def store_job(job: Job, progress: Progress) -> dict[str, int] | None:
    if not (upload := _waiting_upload(job)):
        return None
    with one_import_at_a_time(upload.network):
        plan = review_upload(upload, progress)
        upload.save(update_fields=REVIEW_FIELDS)
        if plan is None or upload.review["fingerprint"] != job.params["fingerprint"]:
            raise JobFailed(
                gettext(
                    "The records changed after the file was checked. "
                    "Nothing was stored: look over the new result."
                )
            )
        try:
            with transaction.atomic():
                upload.change_set_id = store(plan, upload.file_name, job.user, progress)
                upload.stored_at, upload.review["warnings"] = timezone.now(), plan.warnings
                upload.save(update_fields=["change_set_id", "stored_at", "review"])
        except FileRefused as refusal:
            raise JobFailed(str(refusal)) from None
    return plan.counts
