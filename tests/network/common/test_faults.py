"""A database that goes away, or a disk that fills, is never blamed on the request."""

import errno

import pytest
from django.db import OperationalError, connection

from network.jobs import failures
from network.jobs.models import Job, Status
from network.jobs.registry import JOB_KINDS, JobKind
from network.jobs.running import MAX_ATTEMPTS, run_job
from network.pipes.models import Damage
from tests.support.records import make_network, make_section


def cut_at(number, statements):
    """Really end the connection's server process, just before the statement of that number."""

    def cut(execute, sql, params, many, context):
        statements.append(sql)
        if len(statements) == number:
            return execute("SELECT pg_terminate_backend(pg_backend_pid())", None, False, context)
        return execute(sql, params, many, context)

    return connection.execute_wrapper(cut)


def test_a_connection_lost_at_any_statement_of_a_write_answers_503(transactional_db, api_as):
    api, section, statements = api_as("planner"), make_section(make_network()), []
    api.raise_request_exception = False

    def post(code):
        row = {"network": "town", "section": section.code, "date": "2005-01-01", "code": code}
        return api.post("/api/v1/damages/", row)

    with cut_at(0, statements):
        assert post("whole").status_code == 201
    assert any("_check" in sql for sql in statements), "the check that swallows errors is among them"
    for number in range(1, len(statements) + 1):
        with cut_at(number, []):
            answer = post(f"act {number}")
        connection.close()
        assert (answer.status_code, answer["Retry-After"]) == (503, "5"), statements[number - 1]
        assert "database" in answer.json()["detail"]
        assert Damage.objects.filter(code=f"act {number}").count() <= 1


def test_a_session_that_cannot_be_stored_is_not_a_bad_request(client_as):
    def fail(execute, sql, *more):
        if sql.startswith('UPDATE "django_session"'):
            raise OperationalError("server closed the connection unexpectedly")
        return execute(sql, *more)

    browser, network = client_as("manager"), make_network()
    with connection.execute_wrapper(fail):
        assert browser.get(f"/networks/{network.pk}/sections/").status_code == 503


def no_space_in_python(job, progress):
    raise OSError(errno.ENOSPC, "No space left on device")


def no_space_in_the_database(job, progress):
    with connection.cursor() as cursor:
        cursor.execute("DO $$ BEGIN RAISE disk_full; END $$")


@pytest.mark.parametrize("handler", [no_space_in_python, no_space_in_the_database])
def test_a_job_that_meets_a_full_disk_says_so_at_once(transactional_db, monkeypatch, handler):
    monkeypatch.setitem(JOB_KINDS, "writing", JobKind("writing", "Writing", handler))
    run_job(Job.objects.create(kind="writing").pk)
    job = Job.objects.get()
    assert (job.status, job.attempts, job.message) == (Status.FAILED, 1, failures.disk_is_full())


def test_so_does_one_whose_database_died_of_it(db, monkeypatch):
    monkeypatch.setattr("network.common.disk.FULL_BELOW", 2**62)
    run_job(Job.objects.create(kind="writing", attempts=MAX_ATTEMPTS).pk)
    assert Job.objects.get().message == failures.disk_is_full()
