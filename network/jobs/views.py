from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django_htmx.http import HttpResponseClientRefresh

from network.common.access import Ability, requires
from network.jobs.models import Job


@requires(Ability.READ)
def progress(request: HttpRequest, pk: int) -> HttpResponse:
    """The progress bar, which polls itself and reloads its page when the job is over."""
    job = get_object_or_404(Job.objects.defer("params", "result"), pk=pk)
    if job.is_over:
        return HttpResponseClientRefresh()
    return render(request, "jobs/progress.html", {"job": job})
