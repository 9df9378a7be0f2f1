import pytest

from decision_support.equipment.recomputing import recompute_fleet
from network.jobs.running import run_job
from tests.support.breakers import S35M, make_breaker, make_entry, published_type, reference_rows

pytestmark = pytest.mark.django_db

MODELS = "/api/v1/breaker-models/"


@pytest.fixture
def planner(api_as):
    published_type()
    return api_as("planner")


def models(client):
    return client.get(MODELS, {"type": S35M}).json()["results"]


def test_conditions_are_ranked_and_say_when_they_are_stale(api_as):
    breaker, manager = make_breaker("Q1", 0.3, 0.1), api_as("manager")
    make_breaker("Q2", 1, 1)
    recompute_fleet()
    first, second = manager.get("/api/v1/breaker-conditions/").json()["results"]
    assert (first["breaker"], first["basis"], first["stale"]) == ("Q2", "expert_score", False)
    assert second["probability"] == pytest.approx(0.2167, abs=5e-5)
    make_entry(breaker, current=1)
    (found,) = manager.get("/api/v1/breaker-conditions/", {"breaker": "Q1"}).json()["results"]
    assert found["stale"]


def test_a_model_is_read_changed_stored_and_activated(planner):
    (starting,) = models(planner)
    definition = starting["definition"] | {"conclusions": [[1, 2, 3], [2, 3, 4], [3, 4, 5]]}
    added = planner.post(MODELS, {"type": S35M, "definition": definition}).json()
    assert (added["number"], added["active"], added["definition"]) == (1, False, definition)
    assert (len(starting["warnings"]), added["warnings"]) == (1, [])
    planner.post(MODELS + "activate/", {"type": S35M, "number": 1})
    assert [(model["number"], model["active"]) for model in models(planner)] == [(1, True), (0, False)]


@pytest.mark.parametrize(
    "change",
    [
        {"format": 2},
        {"weights": [[1, 1, 1]]},
        {"weights": [[1, 1, "NaN"]] * 3},
        {"conclusions": [[0, 1, 1]] * 3},
        {"switching": {"shape": "trapezoid", "terms": [[0.1, 0.2]] * 3}},
        {"switching": {"shape": "gaussian", "terms": [[0.1, 0.2], [0.1, 0.2, 0.3], [0.1, 0.2]]}},
        {"mechanical": {"shape": "gaussian", "terms": [[0.9, 0.1], [0.5, 0.1], [0.1, 0.1]]}},
    ],
)
def test_a_faulty_definition_is_refused_at_its_part(planner, change):
    response = planner.post(MODELS, {"type": S35M, "definition": models(planner)[0]["definition"] | change})
    assert (response.status_code, list(response.json()["definition"])) == (400, list(change))


def test_clustered_terms_are_tuned_in_a_job(planner):
    rows = reference_rows(32)
    for number, (mechanical, switching, _) in enumerate(rows[:10]):
        make_breaker(f"Q{number}", mechanical, switching)
    assert planner.post(MODELS + "cluster/", {"type": S35M, "number": 0}).json()["origin"] == "clustered"
    references = [
        dict(zip(("mechanical_wear", "switching_wear", "probability"), row, strict=True)) for row in rows
    ]
    job = planner.post(MODELS + "tune/", {"type": S35M, "number": 1, "references": references}).json()
    run_job(job["id"])
    result = planner.get(f"/api/v1/jobs/{job['id']}/").json()["result"]
    assert result["number"] == 2
    assert result["scores"]["after"]["held_out"]["rmse"] < result["scores"]["before"]["held_out"]["rmse"]


@pytest.mark.parametrize(
    ("action", "body", "field"),
    [
        ("activate", {"number": 9}, "number"),
        ("cluster", {"number": 0}, "non_field_errors"),
        ("tune", {"number": 0, "references": []}, "non_field_errors"),
    ],
)
def test_an_action_that_cannot_be_done_is_refused(planner, action, body, field):
    response = planner.post(f"{MODELS}{action}/", {"type": S35M, **body})
    assert (response.status_code, list(response.json())) == (400, [field])
