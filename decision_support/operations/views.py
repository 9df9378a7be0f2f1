from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from decision_support.operations import health
from decision_support.operations.models import Backup
from network.common.access import Ability, public, requires
from network.common.disk import room
from network.jobs.models import Job, Status
from network.jobs.running import retry_job

JOBS_ON_A_PAGE = 25


@public
@require_safe
@never_cache
def health_report(request: HttpRequest) -> HttpResponse:
    parts = health.check()
    status = "ok" if all(parts.values()) else "degraded" if health.can_save(parts) else "down"
    report = {"status": status, **parts, "warnings": health.warnings()}
    return JsonResponse(report, status=503 if status == "down" else 200)


@requires(Ability.ADMINISTER)
@require_safe
def jobs(request: HttpRequest) -> HttpResponse:
    listed = Job.objects.select_related("user").defer("params", "result")
    status = request.GET.get("status", "")
    if status in Status.values:
        listed = listed.filter(status=status)
    parts = health.check()
    names = {
        "database": _("Database"),
        "broker": _("Message broker"),
        "worker": _("Workers"),
        "scheduler": _("Scheduler"),
    }
    context = {
        "parts": [(names[part], alive) for part, alive in parts.items() if part in names],
        "disk_full": not parts["disk"],
        "room": room(),
        "backup": Backup.objects.filter(fault="").first(),
        "newest_backup": Backup.objects.first(),
        "healthy": all(parts.values()),
        "failed": Job.objects.filter(status=Status.FAILED).count(),
        "statuses": Status.choices,
        "status": status if status in Status.values else "",
        "page": Paginator(listed, JOBS_ON_A_PAGE).get_page(request.GET.get("page")),
    }
    return render(request, "operations/jobs.html", context)


@requires(Ability.ADMINISTER)
@require_POST
def retry(request: HttpRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(Job, pk=pk)
    if job.status == Status.FAILED:
        retry_job(job)
        messages.success(request, _("Job %(number)s is waiting to run again.") % {"number": job.pk})
    else:
        messages.info(request, _("Job %(number)s is not marked as failed now.") % {"number": job.pk})
    return redirect("operations:jobs")
