from datetime import timedelta

from celery import shared_task
from django.conf import settings
from django.utils import timezone

from network.jobs.models import Job
from network.jobs.running import UNFINISHED, run_job
from network.jobs.sending import send


@shared_task(name="jobs.run")
def run(job_id: int) -> None:
    run_job(job_id)


@shared_task(name="jobs.sweep")
def sweep() -> None:
    """Offer unfinished jobs again. One that is really running ignores the offer."""
    settled = timezone.now() - timedelta(seconds=settings.SWEEP_SECONDS)
    for job_id in Job.objects.filter(status__in=UNFINISHED, created_at__lt=settled).values_list(
        "pk", flat=True
    ):
        send("jobs.run", job_id, expires=4 * settings.SWEEP_SECONDS)
