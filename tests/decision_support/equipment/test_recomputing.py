import pytest
from django.db import transaction

from decision_support.equipment import recomputing, tasks
from decision_support.equipment.models import Condition
from decision_support.equipment.recomputing import recompute_fleet
from decision_support.equipment.status import Status, fleet_status
from decision_support.equipment.versions import activate, starting_version
from network.breakers.models import Breaker, BreakerType, LogEntry
from network.jobs.models import Job
from network.jobs.running import retry_job, run_job
from network.jobs.sending import send
from tests.support.breakers import make_breaker, make_entry, published_type
from tests.support.worker import wait_for

pytestmark = pytest.mark.django_db

WRITES = {
    "an entry": lambda: make_entry(Breaker.objects.get(), current=5),
    "a bulk update": lambda: LogEntry.objects.update(current=7),
    "a deletion": lambda: LogEntry.objects.all().delete(),
    "a breaker": lambda: Breaker.objects.update(in_service=False),
    "a type": lambda: BreakerType.objects.update(operations=10),
    "an activation": lambda: activate(starting_version(published_type())),
}


@pytest.mark.parametrize("write", WRITES)
def test_any_write_makes_the_fleet_stale_and_one_run_catches_up(write):
    make_entry(make_breaker(), current=5)
    recompute_fleet()
    assert not fleet_status().stale
    WRITES[write]()
    assert fleet_status().stale
    assert [recompute_fleet(), recompute_fleet()] == [True, False]


def test_a_write_that_is_rolled_back_leaves_nothing_stale():
    recompute_fleet()
    with transaction.atomic():
        make_breaker()
        transaction.set_rollback(True)
    assert not fleet_status().stale


def test_a_write_during_a_run_is_left_for_the_next(monkeypatch):
    breaker, assess_fleet = make_breaker(), recomputing.assess_fleet
    with monkeypatch.context() as patch:
        patch.setattr(
            recomputing, "assess_fleet", lambda: (assess_fleet(), make_entry(breaker, current=10))[0]
        )
        recompute_fleet()
    assert (fleet_status().stale, Condition.objects.get().interruptions_left) == (True, 17)
    recompute_fleet()
    assert (fleet_status().stale, Condition.objects.get().interruptions_left) == (False, 16)


def test_a_failed_run_is_shown_and_an_admin_can_retry_it(monkeypatch):
    make_breaker()
    with monkeypatch.context() as patch:
        patch.setattr(recomputing, "assess_fleet", lambda: 1 / 0)
        tasks.recompute()
    assert fleet_status() == Status(stale=True, failed=True)
    job = Job.objects.filter(status="failed").get()
    assert "ZeroDivisionError" in job.traceback
    retry_job(job)
    run_job(job.pk)
    assert fleet_status() == Status(stale=False, failed=False)


def test_the_sweep_makes_a_real_worker_pick_up_a_write_that_sent_no_message(worker, settings):
    make_breaker()
    wait_for(lambda: not fleet_status().stale, "the first run")
    Breaker.objects.update(mechanical_wear=1, switching_wear=1)
    send(settings.CELERY_BEAT_SCHEDULE["equipment.sweep"]["task"])
    wait_for(lambda: not fleet_status().stale, "the sweep")
    assert Condition.objects.get().probability == pytest.approx(0.9202, abs=5e-5)
