from contextlib import suppress
from datetime import date

import pytest
from django.db import connection
from django.utils import timezone

from decision_support.assessment import recomputing, tasks
from decision_support.assessment.defaults import settings_of
from decision_support.assessment.models import PendingChange, Run
from decision_support.assessment.recomputing import recompute_if_free, refresh_edited_sections, up_to_date_run
from decision_support.assessment.status import current_run, result_of, status_of
from network.jobs.failures import PAUSE
from network.jobs.models import Job
from network.jobs.sending import send
from network.pipes.models import Damage, Diagnostic, InsertRepair, Replacement, Section, Treatment
from tests.support.records import make_damage, make_example_section, make_network, make_section
from tests.support.worker import wait_for

pytestmark = pytest.mark.django_db


@pytest.fixture
def network():
    network = make_network()
    make_example_section(network)
    make_section(network, "102", length=80)
    return network


def quiet_section(network):
    return network.sections.get(code="102")


WRITES = {
    "a saved damage": lambda network: make_damage(quiet_section(network)),
    "a bulk update": lambda network: Section.objects.update(length=5),
    "plain SQL": lambda network: connection.cursor().execute("DELETE FROM pipes_damage"),
    "an insert": lambda n: InsertRepair.objects.create(
        section=quiet_section(n), date=date(2001, 1, 1), length=2
    ),
    "a diagnostic": lambda n: Diagnostic.objects.create(
        section=quiet_section(n), date=date(2001, 1, 1), method="in_line"
    ),
    "a replacement": lambda n: Replacement.objects.create(section=quiet_section(n), date=date(2001, 1, 1)),
    "a treatment": lambda n: Treatment.objects.create(
        section=quiet_section(n), date=date(2001, 1, 1), kind="lining"
    ),
    "a treatment's price": lambda network: network.treatment_prices.create(kind="lining", per_metre=1),
    "a price": lambda network: network.prices.update(repair=1),
    "an option": lambda network: network.inspection_options.update(miss_rupture=0.5),
    "a setting": lambda network: settings_of(network).save(),
    "the window": lambda network: network.save(),
}


@pytest.mark.parametrize("write", WRITES)
def test_any_write_makes_its_own_network_stale_and_no_other(network, write):
    other = make_network("other")
    up_to_date_run(other)
    up_to_date_run(network)
    assert not status_of(network).stale
    WRITES[write](network)
    assert status_of(network).stale
    assert not status_of(other).stale


def test_a_burst_of_edits_is_one_run_and_a_second_message_does_nothing(network):
    for _ in range(5):
        make_damage(quiet_section(network))
    assert [recompute_if_free(network) for _ in range(3)] == [True, False, False]
    assert Run.objects.count() == 1


def test_an_edited_section_is_refreshed_from_the_stored_fit_before_the_refit(network):
    run, section = up_to_date_run(network), quiet_section(network)
    before = result_of(run, section)
    make_damage(section)
    unrefreshed = PendingChange.objects.filter(section_id=section.pk, refreshed=False)
    assert unrefreshed.exists()
    refresh_edited_sections(network)
    after = result_of(current_run(network), section)
    assert (after.run, after.rank, after.damages) == (run, before.rank, 1)
    assert after.expected_damages > before.expected_damages
    assert not unrefreshed.exists()
    assert status_of(network).stale


def test_a_run_counts_the_sections_that_a_refresh_adds_and_removes(network):
    up_to_date_run(network)
    quiet_section(network).delete()
    for code in ("103", "104"):
        make_section(network, code)
    refresh_edited_sections(network)
    run = current_run(network)
    assert run.sections == run.results.count() == 3


@pytest.mark.parametrize("method", ["pooled", "published"])
def test_a_section_refreshed_alone_equals_its_result_in_the_whole_run(network, method):
    settings = settings_of(network)
    settings.method = method
    settings.save()
    run = up_to_date_run(network)
    fields = ("b", "c", "optimal_age", "earliest_year", "omega", "saving", "chance_5_years", "cost", "rank")
    fields += ("priority", "advised_year", "advised_earliest", "firm_year", "gain")
    before = list(run.results.order_by("section_id").values_list(*fields))
    for section in Section.objects.all():
        section.save()
        refresh_edited_sections(network)
    assert list(run.results.order_by("section_id").values_list(*fields)) == [pytest.approx(r) for r in before]


@pytest.mark.django_db(transaction=True)
def test_an_edit_during_a_run_is_neither_lost_nor_overwritten(network, monkeypatch):
    up_to_date_run(network)
    section, fit = quiet_section(network), recomputing.fit_all

    def fit_while_a_crew_saves(*args):
        make_damage(section)
        refresh_edited_sections(network)
        return fit(*args)

    network.save()
    monkeypatch.setattr(recomputing, "fit_all", fit_while_a_crew_saves)
    run = up_to_date_run(network)
    assert (run.damages, result_of(run, section).damages) == (17, 1)
    assert status_of(network).stale


def test_old_runs_go_once_no_reader_can_be_on_them(network):
    for _ in range(3):
        network.save()
        run = up_to_date_run(network)
    assert Run.objects.count() == 3
    Run.objects.update(computed_at=run.computed_at - recomputing.GRACE)
    network.save()
    run = up_to_date_run(network)
    assert list(Run.objects.order_by("pk").values_list("pk", flat=True)) == [run.pk - 1, run.pk]
    assert run.results.model.objects.count() == 4


def test_an_open_window_goes_stale_overnight_and_so_does_an_older_format(network):
    network.observed_to = None
    network.save()
    run = up_to_date_run(network)
    Run.objects.update(as_of=run.as_of - 1 / 365)
    assert status_of(network).stale
    Run.objects.update(as_of=run.as_of, format=0)
    assert current_run(network) is None


def test_a_failed_run_leaves_the_old_results_and_is_reported_until_one_succeeds(network, monkeypatch):
    run = up_to_date_run(network)
    network.save()
    with monkeypatch.context() as patch:
        patch.setattr(recomputing, "copy_results", lambda *args: 1 / 0)
        tasks.recompute(network.pk)
    status = status_of(network)
    assert (status.run, status.failed) == (run, True)
    tasks.recompute(network.pk)
    assert not status_of(network).failed


def test_a_recompute_whose_worker_is_killed_again_and_again_becomes_a_failed_job(network, monkeypatch):
    starts = []

    def killed(*args):
        starts.append(1)
        raise SystemExit  # as with a signal, no handler of the task's runs

    def deliver():
        with monkeypatch.context() as patch, suppress(SystemExit):
            patch.setattr(recomputing, "fit_all", killed)
            tasks.recompute(network.pk)
        return len(starts), status_of(network).failed

    assert [deliver() for _ in range(5)] == [(1, False), (2, False), (3, False), (3, True), (3, True)]
    assert "cut off several times" in Job.objects.get().message
    Job.objects.update(finished_at=timezone.now() - PAUSE)
    assert [deliver() for _ in range(2)] == [(4, True), (4, True)]
    Job.objects.update(finished_at=timezone.now() - PAUSE)
    tasks.recompute(network.pk)
    assert (status_of(network).stale, Job.objects.count()) == (False, 0)
    network.save()
    assert deliver() == (5, False)


@pytest.mark.django_db(transaction=True)
def test_a_real_worker_follows_a_save_and_its_sweep_finds_a_write_that_sent_no_message(network, worker):
    wait_for(lambda: not status_of(network).stale, "the first run")
    make_damage(quiet_section(network))
    wait_for(lambda: current_run(network).damages == 18, "the saved damage")

    Damage.objects.update(date=date(1900, 1, 1))
    assert PendingChange.objects.exists()
    send("assessment.sweep")
    wait_for(lambda: current_run(network).damages == 0, "the sweep")
