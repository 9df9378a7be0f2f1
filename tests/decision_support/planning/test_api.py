import pytest

from network.jobs.running import run_job
from tests.decision_support.planning.town import make_town, years_of

SCENARIO = {"network": "town", "name": "Base", "budgets": [8e6, 8e6]}


def test_a_client_goes_from_a_budget_to_finished_work(town, api_as):
    api = api_as("planner")
    scenario = api.post("/api/v1/scenarios/", SCENARIO).json()
    address = f"/api/v1/scenarios/{scenario['id']}/"
    assert (scenario["first_year"], scenario["job"]) == (2008, None)
    assert api.get(address + "plan/").status_code == 404
    pin = api.post("/api/v1/pins/", {"scenario": scenario["id"], "section": "old", "year": 2009}).json()
    assert (pin["section"], pin["created_by"]) == ("old", "planner")

    run_job(api.post(address + "solve/").json()["id"])
    plan = api.get(address + "plan/").json()
    assert (
        plan["bound"] <= plan["total_cost"] <= min(each["total_cost"] for each in plan["baselines"].values())
    )
    assert (plan["terms_changed"], plan["data_changed"]) == (False, False)
    items = api.get("/api/v1/plan-items/", {"scenario": scenario["id"], "year": 2009}).json()["results"]
    assert sum(item["cost"] for item in items) == plan["outcome"]["spend"][1]
    surveys = api.get("/api/v1/plan-diagnostics/", {"network": "town"}).json()["results"]
    assert sum(each["cost"] for each in surveys) == pytest.approx(plan["diagnostics"]["cost"])

    done = f"/api/v1/plan-items/{next(item['id'] for item in items if item['pinned'])}/done/"
    assert api.post(done, {"date": "2009-06-01"}).status_code == 409
    assert api.post(address + "approve/", {"plan": plan["id"]}).json()["approved_by"] == "planner"
    assert list(api.post(done, {"date": "2199-06-01"}).json()) == ["date"]
    assert api.post(done, {"date": "2009-06-01"}).json()["done_on"] == "2009-06-01"
    assert not api.get(address + "plan/").json()["data_changed"]
    assert api.get(address + "workbook/").content.startswith(b"PK")

    for refused in (
        api.patch(address, {"name": "x"}),
        api.delete(address),
        api.delete(f"/api/v1/pins/{pin['id']}/"),
    ):
        assert refused.status_code == 409
    copy = api.post(address + "copy/", {"name": "Next"}).json()
    assert (copy["name"], copy["approved_at"]) == ("Next", None)
    assert api.delete(f"/api/v1/scenarios/{copy['id']}/").status_code == 204


@pytest.mark.parametrize(
    "fault",
    [{"budgets": []}, {"budgets": [1] * 31}, {"budgets": [-1]}, {"network": "nowhere"}, {"time_limit": 0}],
)
def test_a_bad_scenario_is_refused_at_its_field(town, api_as, fault):
    response = api_as("planner").post("/api/v1/scenarios/", SCENARIO | fault)
    assert (response.status_code, list(response.json())) == (400, list(fault))


def test_a_pin_must_lie_within_its_scenario_and_a_scenario_stays_in_its_network(draft, api_as):
    api, pin = api_as("planner"), {"scenario": draft.pk, "section": "A", "year": 2008}
    assert api.post("/api/v1/pins/", pin | {"year": 2010}).json() == {
        "year": ["The plan runs from 2008 to 2009."]
    }
    assert list(api.post("/api/v1/pins/", pin | {"section": "Z"}).json()) == ["section"]
    make_town("other")
    assert list(api.patch(f"/api/v1/scenarios/{draft.pk}/", {"network": "other"}).json()) == ["network"]


def test_a_manager_reads_a_plan_and_cannot_approve_it(draft, api_as):
    api = api_as("manager")
    items = api.get("/api/v1/plan-items/?network=town").json()["results"]
    assert {item["section"]: item["year"] for item in items} == years_of(draft)
    assert api.post(f"/api/v1/scenarios/{draft.pk}/approve/").status_code == 403


def test_a_decision_needs_a_reason_and_names_its_author(town, api_as):
    api, decision = (
        api_as("planner"),
        {"network": "town", "section": "ТК-4", "verdict": "extend", "extension": 3},
    )
    assert list(api.post("/api/v1/decisions/", decision).json()) == ["reason"]
    api.post("/api/v1/decisions/", decision | {"reason": "Dry duct"})
    [stored] = api.get("/api/v1/decisions/", {"network": "town", "section": "ТК-4"}).json()["results"]
    assert stored.items() >= (decision | {"created_by": "planner"}).items()
