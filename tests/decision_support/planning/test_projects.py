from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.template.loader import render_to_string
from django.utils import timezone

from decision_support.planning import actions, project_actions
from decision_support.planning.models import Scenario
from decision_support.planning.progress import progress_of
from decision_support.planning.refusals import Refusal
from network.jobs.running import run_job
from network.pipes.models import Replacement
from tests.decision_support.planning.town import (
    JOB,
    PRICE,
    make_scenario,
    solved,
    url,
    with_streets,
    years_of,
)
from tests.support.records import make_damage


@pytest.fixture
def streets(town):
    return with_streets(town)


@pytest.fixture
def ample(streets):
    return solved(make_scenario(streets, budgets=[3e7] * 2))


def projects_of(scenario):
    plan = Scenario.objects.get(pk=scenario.pk).plan
    return {frozenset(each.lines.values_list("code", flat=True)): each for each in plan.projects.all()}


def project_with(scenario, code):
    return next(project for codes, project in projects_of(scenario).items() if code in codes)


def test_sections_that_share_a_street_or_a_node_are_one_project_with_one_job(ample):
    mill, quay = (projects_of(ample)[frozenset(codes)] for codes in (["A", "B"], ["=C", "ТК-4"]))
    assert (mill.name, mill.district, mill.length, mill.cost) == (
        "Mill Lane",
        "North",
        240,
        240 * PRICE + JOB,
    )
    assert (mill.damages_recorded, quay.name) == (46, "=Quay")
    assert sum(line.cost for line in mill.lines.all()) == pytest.approx(mill.cost)
    figures = ample.plan.figures
    assert mill.saving + quay.saving == pytest.approx(figures.saving_of(figures.plan))
    avoided = sum(figures.untouched.damages) - sum(figures.plan.damages)
    assert mill.damages_avoided + quay.damages_avoided == pytest.approx(avoided)


def test_the_rules_for_streets_hold(streets):
    def years(budget=8e6, **fields):
        return years_of(solved(make_scenario(streets, budgets=[budget] * 3, **fields)))

    assert not {"A", "B"} <= years().keys()
    assert {"A", "B"} <= years(years_between=1).keys()
    assert years(2e7, whole_streets=True).keys() >= {"A", "B", "old"}
    assert years(2e7, shortest_project=200).keys() == {"A", "B"}
    Replacement.objects.create(section=streets.sections.get(code="old"), date=date(2005, 6, 1))
    assert years(2e7)["A"] == 2010
    assert "old" not in years(2e7, whole_streets=True)


def test_supply_and_return_are_replaced_together(town):
    for code, pipe in ("A", "supply"), ("old", "return"):
        town.sections.filter(code=code).update(pipe=pipe, start_node="K1", end_node="K2")
    scenario = solved(make_scenario(town, budgets=[2e7], pins={"B": None, "=C": None}))
    assert frozenset(["A", "old"]) in projects_of(scenario)
    assert scenario.plan.lines.get(code="old").why == "as_one"
    assert "their pins differ" in solved(make_scenario(town, pins={"A": 2008, "old": None})).job.message


def test_road_works_draw_a_streets_work_into_their_year(ample, client_as):
    client, works = client_as("planner"), {"works-street": " mill  lane", "works-year": 2009}
    assert (
        "No section of this network" in client.post(url("pins", ample), works | {"works-street": "Elm"}).text
    )
    client.post(url("pins", ample), works)
    assert years_of(solved(ample)) == {"A": 2009, "B": 2009, "=C": 2008, "ТК-4": 2008}
    client.post(url("pins", ample), works | {"works-whole": "on"})
    assert years_of(solved(ample))["old"] == 2009
    client.post(url("pins", ample), works | {"works-year": ""})
    assert years_of(solved(ample)).keys() == {"=C", "ТК-4"}


def test_moving_and_dropping_a_project_cost_what_its_page_said(ample, client_as):
    client, mill = client_as("planner"), project_with(ample, "A")
    assert "2009: +" in client.get(url("project", ample, mill.pk)).text
    client.post(url("project", ample, mill.pk), {"action": "move", "year": 2009})
    moved = solved(ample)
    assert moved.plan.figures.change.total_cost == pytest.approx(mill.saving - mill.savings[1])
    assert "Your last change of the pins" in client.get(url("summary", ample)).text
    mill = project_with(ample, "A")
    client.post(url("project", ample, mill.pk), {"action": "drop"})
    assert solved(ample).plan.figures.change.total_cost == pytest.approx(mill.saving)


def test_a_client_splits_a_project_and_joins_it_again(ample, api_as):
    api = api_as("planner")

    def post(code, action, **body):
        return api.post(f"/api/v1/plan-projects/{project_with(ample, code).pk}/{action}/", body)

    assert post("A", "split", sections=["A", "B"], year=2009).status_code == 409
    assert post("A", "move", year=2015).status_code == 409
    assert post("A", "join", project=project_with(ample, "=C").pk).status_code == 409
    run_job(post("=C", "split", sections=["=C"], year=2009).json()["id"])
    assert sum(each.job for each in projects_of(ample).values()) == 3 * JOB
    run_job(post("=C", "join", project=project_with(ample, "ТК-4").pk).json()["id"])
    listed = api.get("/api/v1/plan-projects/", {"scenario": ample.pk}).json()["results"]
    assert sorted((each["year"], sorted(each["sections"])) for each in listed) == [
        (2008, ["=C", "ТК-4"]),
        (2008, ["A", "B"]),
    ]
    assert "46 damages are on record" in next(each["reason"] for each in listed if "A" in each["sections"])


def test_a_move_into_a_year_without_the_money_is_refused_and_pins_nothing(streets):
    scenario = solved(make_scenario(streets, budgets=[3e7, 1e6]))
    with pytest.raises(Refusal, match="the budget of 2009 is 1,000,000"):
        project_actions.move(project_with(scenario, "A"), 2009, None)
    assert not scenario.pins.exists()


def test_a_project_is_marked_done_in_one_step_or_not_at_all(streets, ample, person):
    actions.approve(ample, person("planner"))
    mill = project_with(ample, "A")
    Replacement.objects.create(section=streets.sections.get(code="new"), date=date(2008, 1, 1), code="7/2")
    with pytest.raises(ValidationError):
        project_actions.mark_done(mill, date(2008, 7, 1), code="7")
    assert streets.replacements.count() == 1
    done = project_actions.mark_done(mill, date(2008, 7, 1), Decimal("100.01"), "8")
    assert {each.section.code: each.cost for each in done} == {"A": Decimal("41.67"), "B": Decimal("58.34")}
    with pytest.raises(Refusal, match="recorded already"):
        project_actions.mark_done(mill, date(2008, 7, 2))


def test_an_approved_plan_shows_what_is_done_and_late_and_the_damages_against_its_forecast(
    streets, person, monkeypatch
):
    scenario = solved(make_scenario(streets, budgets=[3e7] * 2, pins={"new": 2009}))
    monkeypatch.setattr(timezone, "localdate", lambda *arguments: date(2009, 5, 1))
    assert progress_of(streets) is None
    actions.approve(scenario, person("planner"))
    project_actions.mark_done(project_with(scenario, "A"), date(2008, 7, 1))
    streets.observed_to = 2008
    streets.save()
    make_damage(streets.sections.get(code="=C"), on=date(2008, 3, 1))
    progress, ids = progress_of(streets), dict(streets.sections.values_list("code", "pk"))
    states = [progress.sections[ids[code]] for code in ("A", "=C", "new")]
    assert states == [(2008, "done"), (2008, "late"), (2009, "planned")]
    [year] = progress.years
    assert (year.year, year.recorded, year.expected) == (2008, 1, scenario.plan.figures.plan.damages[0])
    assert "2 sections" in render_to_string("planning/on_dashboard.html", {"network": streets})
