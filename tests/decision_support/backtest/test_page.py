from django.urls import reverse
from playwright.sync_api import expect

from decision_support.backtest.jobs import backtests
from network.jobs.running import run_job
from tests.support.browser import assert_accessible
from tests.support.records import make_network


def address(network):
    return reverse("backtest:index", args=[network.pk])


def test_impossible_years_are_refused_beside_their_field(town, client_as):
    answer = client_as("planner").post(address(town), {"train_to": 2002, "test_to": 2010})
    assert answer.context["form"].errors == {"test_to": ["The records are complete only to 2007."]}
    assert "complete only to 2007" in answer.text
    assert not backtests().exists()


def test_a_backtest_with_nothing_to_learn_from_says_so(town, client_as):
    planner = client_as("planner")
    started = planner.post(address(town), {"train_to": 1990, "test_to": 2000})
    run_job(backtests().get().pk)
    assert "No damage counts up to 1990" in planner.get(started.url).text


def test_a_manager_reads_the_latest_backtest_and_cannot_start_one(town, client_as):
    years, manager = {"train_to": 2002, "test_to": 2007}, client_as("manager")
    assert manager.post(address(town), years).status_code == 403
    client_as("planner").post(address(town), years)
    run_job(backtests().get().pk)
    text = manager.get(address(town)).text
    assert "had 90% of the damages" in text
    assert "Run the backtest" not in text


def test_a_backtest_is_not_shown_under_another_network(town, client_as):
    planner, other = client_as("planner"), make_network("other", observed_from=2007)
    planner.post(address(town), {"train_to": 2002, "test_to": 2007})
    assert planner.get(reverse("backtest:run", args=[other.pk, backtests().get().pk])).status_code == 404
    assert "at least two complete years" in planner.get(address(other)).text


def test_a_planner_runs_the_suggested_backtest_in_russian_on_a_phone(browse_as, worker, town):
    page = browse_as("planner", phone=True, language="ru")
    page.goto(address(town))
    page.get_by_role("button", name="Запустить проверку").click()
    expect(page.locator(".decision")).to_contain_text("90% повреждений за 2003–2007")
    expect(page.locator(".chart .scatterlayer .trace")).to_have_count(8)
    assert_accessible(page)
