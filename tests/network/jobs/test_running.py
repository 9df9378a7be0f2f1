import pytest
from django.db import connection, transaction

from decision_support.site.celery import app
from network.jobs import sending
from network.jobs.models import Job
from network.jobs.registry import JobFailed, job_kind
from network.jobs.running import retry_job, run_job, start_job

pytestmark = pytest.mark.django_db


@job_kind("test.halve", "Halve")
def halve(job, progress):
    if job.params["number"] % 2:
        raise JobFailed("That number is odd.")
    return job.params["number"] // 2


@job_kind("test.watch", "Watch")
def watch(job, progress):
    with transaction.atomic():
        progress(0.5, "half")
        transaction.set_rollback(True)
    return Job.objects.get(pk=job.pk).progress


def finished(job):
    run_job(job.pk)
    return Job.objects.get(pk=job.pk)


def test_a_job_stores_its_result_and_runs_once():
    job = finished(finished(start_job(halve, {"number": 8})))
    assert (job.status, job.result, job.attempts) == ("done", 4, 1)


def test_a_foreseen_failure_is_told_to_the_user_and_an_unforeseen_one_to_admins():
    odd, broken = finished(start_job(halve, {"number": 7})), finished(start_job(halve, {}))
    assert (odd.status, odd.message, odd.traceback) == ("failed", "That number is odd.", "")
    assert "KeyError" in broken.traceback
    assert "KeyError" not in broken.message


def test_a_job_that_keeps_killing_its_worker_is_given_up_until_it_is_retried():
    job = start_job(halve, {"number": 8})
    Job.objects.update(status="running", attempts=3)
    assert finished(job).status == "failed"
    retry_job(job)
    assert finished(job).result == 4


@pytest.mark.django_db(transaction=True)
def test_progress_is_written_outside_the_work_s_transaction():
    assert finished(start_job(watch, {})).result == 0.5


def test_many_writes_in_one_transaction_send_one_message():
    for _ in range(3):
        sending.send_after_commit("jobs.run", 1)
    assert len(connection.run_on_commit) == 1


def test_a_broker_that_is_down_does_not_fail_the_sender(monkeypatch, tmp_path, caplog):
    monkeypatch.setitem(app.conf, "broker_write_url", f"redis+socket://{tmp_path}/none.sock")
    sending.send("jobs.run", 1)
    assert "did not take jobs.run" in caplog.text
