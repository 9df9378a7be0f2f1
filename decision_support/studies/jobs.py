from django.utils.translation import gettext, gettext_lazy

from decision_support.studies.models import Study
from network.jobs.models import Job
from network.jobs.registry import JobFailed, Progress, job_kind


@job_kind("study", gettext_lazy("Study"))
def work_out_study(job: Job, progress: Progress) -> dict[str, int]:
    # Every process loads this module at start-up, and few of them need SciPy.
    from decision_support.studies.working_out import work_out

    if study := Study.objects.filter(pk=job.params["study"], version=job.params["version"]).first():
        progress(0.2, gettext("Reading the data and fitting"))
        work_out(study)
        if study.problem:
            raise JobFailed(study.problem)
    return {"study": job.params["study"]}
