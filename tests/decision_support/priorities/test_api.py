from decision_support.assessment.recomputing import up_to_date_run
from tests.support.records import make_example_section, make_network


def test_the_list_has_one_network_s_current_run_only(network, api_as):
    up_to_date_run(make_example_section(make_network("other")).network)
    network.save()
    run = up_to_date_run(network)
    rows = api_as("manager").get("/api/v1/assessments/?network=town").json()["results"]
    assert [(row["rank"], row["run"]) for row in rows] == [(1, run.pk), (2, run.pk), (3, run.pk)]


def test_one_assessment_is_found_by_code_or_by_its_section_s_id(network, api_as):
    api = api_as("crew")
    [row] = api.get("/api/v1/assessments/?network=town&section=101").json()["results"]
    assert (row["points"], row["method"]) == (9, "pooled")
    assert api.get(f"/api/v1/assessments/{row['section_id']}/").json() == row


def test_a_run_names_its_grounds_and_whether_it_is_stale(network, api_as):
    network.save()
    [run] = api_as("manager").get("/api/v1/assessment-runs/?network=town").json()["results"]
    assert (run["stale"], run["example_prices"], run["damages"]) == (True, True, 17)
    assert run["assumptions"]["published"]["own_points"] == 7
