"""Which results are current, and whether the records have moved on since."""

from dataclasses import dataclass

from decision_support.assessment.models import AssessmentSettings, Method, PendingChange, Result, Run
from decision_support.assessment.window import first_year, window_end
from network.jobs.failures import LastFailure
from network.pipes.models import Network, Section

RECOMPUTE_JOB = "assessment.recompute"


@dataclass(frozen=True)
class Status:
    network: Network
    run: Run | None
    stale: bool
    failed: bool  # the last attempt to recompute
    example_prices: bool

    @property
    def lacks_job_price(self) -> bool:
        return self.network.prices.filter(job=0).exists()


def current_run(network: Network) -> Run | None:
    runs = network.runs.filter(format__in=Run.READABLE)
    return runs.order_by("-pk").first()


def is_stale(network: Network, run: Run | None) -> bool:
    """An open window moves every day, and advice every New Year, so time alone makes a run stale."""
    if run is None or run.format != Run.FORMAT or run.assumptions["methods"] != Method.values:
        return True
    if (run.as_of, run.first_year) != (window_end(network), first_year(network)):
        return True
    return PendingChange.objects.filter(network_id=network.pk).exists()


def last_failure(network: Network) -> LastFailure:
    return LastFailure(RECOMPUTE_JOB, {"network": network.pk})


def status_of(network: Network) -> Status:
    # Asked first: were a run to finish between the two queries, its predecessor would pass for fresh.
    pending = PendingChange.objects.filter(network_id=network.pk).exists()
    run = current_run(network)
    stale = pending or is_stale(network, run)
    confirmed = AssessmentSettings.objects.filter(network=network, prices_confirmed=True).exists()
    return Status(network, run, stale, stale and last_failure(network).exists(), not confirmed)


def result_of(run: Run | None, section: Section) -> Result | None:
    """None where the section is not in service, or too new for the run."""
    result = run.results.filter(section=section).first() if run else None
    return result.not_before(run.advised_from) if run and result else None
