"""A backtest is kept as its job: the years are the parameters, and the figures the result."""

from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext, gettext_lazy

from network.jobs.models import Job
from network.jobs.registry import JobFailed, Progress, job_kind
from network.jobs.running import UNFINISHED, start_job
from network.pipes.models import Network


@job_kind("backtest", gettext_lazy("Backtest"))
def backtest_job(job: Job, progress: Progress) -> dict[str, Any]:
    from decision_support.backtest.running import run_backtest  # SciPy is slow to import

    network = Network.objects.filter(pk=job.params["network"]).first()
    if network is None:
        raise JobFailed(gettext("The network was deleted before the backtest ran."))
    progress(0.3, gettext("Fitting on the years up to the cut"))
    return run_backtest(network, job.params["train_to"], job.params["test_to"])


def backtests() -> QuerySet[Job]:
    """Newest first."""
    return Job.objects.filter(kind=backtest_job.name)


def start_backtest(network: Network, train_to: int, test_to: int, user: Any) -> Job:
    """A double click or a retry joins the same backtest while it is under way."""
    params = {"network": network.pk, "train_to": train_to, "test_to": test_to}
    under_way = backtests().filter(params=params, status__in=UNFINISHED).first()
    return under_way or start_job(backtest_job, params, user)
