from django.utils.translation import gettext_lazy as _

from decision_support.planning.models import Scenario
from decision_support.planning.refusals import Refusal
from decision_support.planning.terms import Terms
from network.jobs.models import Job
from network.jobs.registry import JobFailed, Progress, job_kind


@job_kind("planning.solve", _("Drawing up the plan"))
def solve_scenario(job: Job, progress: Progress) -> dict[str, int | None]:
    # Every command loads this module, and few of them need SciPy.
    from decision_support.planning.inputs import inputs_of
    from decision_support.planning.solving import solve
    from decision_support.planning.storing import earlier_plan, store

    # A scenario that was deleted, or handed to a later job, needs nothing from this one.
    scenario, plan = Scenario.objects.filter(attempt__job=job, approved_at=None).first(), None
    if scenario:
        terms = Terms.of(scenario)
        try:
            solved = solve(
                inputs_of(scenario.network, terms, progress), terms, progress, earlier_plan(scenario)
            )
        except Refusal as refusal:
            raise JobFailed(str(refusal)) from refusal
        progress(0.9, str(_("Storing the plan")))
        plan = store(job, terms, solved)
    return {"scenario": job.params["scenario"], "plan": plan.pk if plan else None}
