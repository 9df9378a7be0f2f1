import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from network.jobs.models import Job
from tests.support.browser import assert_accessible

PAGE = "/operations/jobs/"


@pytest.fixture
def failed(person):
    traceback = "Traceback:\nValueError: <b>" + "long " * 60
    return Job.objects.create(kind="study", status="failed", traceback=traceback, user=person("planner"))


def test_an_admin_sees_failed_jobs_with_their_details_as_text(client_as, failed):
    Job.objects.create(kind="finished-kind", status="done")
    page = client_as("admin").get(PAGE, {"status": "failed"}).text
    assert "1 job has failed." in page
    assert "ValueError: &lt;b&gt;" in page
    assert "finished-kind" not in page


@pytest.mark.parametrize("role", ["crew", "planner", "manager"])
def test_nobody_else_sees_or_retries_them(client_as, failed, role):
    assert client_as(role).get(PAGE).status_code == 403
    assert client_as(role).post(f"{PAGE}{failed.pk}/retry/").status_code == 403


@pytest.mark.parametrize(
    ("before", "after"), [("failed", "queued"), ("done", "done"), ("running", "running")]
)
def test_only_a_failed_job_is_run_again(client_as, before, after):
    admin, job = client_as("admin"), Job.objects.create(kind="study", status=before)
    assert admin.post(f"{PAGE}{job.pk}/retry/").url == PAGE
    assert Job.objects.get().status == after


def test_queries_do_not_grow_with_the_jobs(client_as, person, failed, django_assert_num_queries):
    admin = client_as("admin")
    admin.get(PAGE)
    with CaptureQueriesContext(connection) as few:
        admin.get(PAGE)
    Job.objects.bulk_create(Job(kind="study", user=person("crew")) for _ in range(40))
    with django_assert_num_queries(len(few)):
        assert "page=2" in admin.get(PAGE).text


def test_an_admin_retries_a_job_from_a_phone_in_russian(browse_as, failed):
    page = browse_as("admin", phone=True, language="ru")
    page.goto(PAGE)
    page.click("main summary")
    assert_accessible(page)
    with page.expect_navigation():
        page.get_by_role("button", name="Запустить снова").click()
    assert Job.objects.get().status == "queued"
