import pytest

from decision_support.backtest.running import run_backtest
from network.jobs.models import Job
from network.jobs.running import run_job
from tests.support.records import make_network

URL = "/api/v1/backtests/"
ASKED = {"network": "town", "train_to": 2002, "test_to": 2007}


def test_a_planner_starts_a_backtest_and_a_manager_reads_it(town, api_as):
    started = api_as("planner").post(URL, ASKED)
    assert (started.status_code, started.data["status"], started.data["result"]) == (202, "queued", None)
    run_job(started.data["id"])

    manager = api_as("manager")
    assert manager.get(f"{URL}{started.data['id']}/").data["result"] == run_backtest(town, 2002, 2007)
    make_network("other")
    counts = [manager.get(URL, {"network": name}).data["count"] for name in ("town", "other", "unknown")]
    assert counts == [1, 0, 0]
    assert manager.post(URL, ASKED).status_code == 403


def test_a_retry_joins_the_backtest_that_is_under_way(town, api_as):
    first, second = (api_as("planner").post(URL, ASKED).data["id"] for _ in range(2))
    assert first == second
    run_job(first)
    assert api_as("planner").post(URL, ASKED).data["id"] != first


@pytest.mark.parametrize(
    "wrong",
    [{"network": "nowhere"}, {"network": "a\0"}, {"train_to": 1900}, {"test_to": 2030}, {"test_to": "soon"}],
)
def test_an_error_names_its_field(town, api_as, wrong):
    answer = api_as("planner").post(URL, ASKED | wrong)
    assert (answer.status_code, list(answer.data)) == (400, list(wrong))
    assert not Job.objects.exists()
