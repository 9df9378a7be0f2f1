import pytest

from network.pipes.models import Section
from tests.support.records import make_network, make_section

STRICT = {"Prefer": "handling=strict"}


@pytest.fixture
def api(api_as):
    make_section(make_network())
    return api_as("planner")


def test_a_misspelt_filter_keeps_its_200_and_is_named_in_a_warning(api):
    answer = api.get("/api/v1/sections/?netwrok=other&я%0A=1&page_size=5")
    assert (answer.status_code, answer.json()["count"]) == (200, 1)
    assert answer["Warning"] == '299 - "Unknown parameters were ignored: netwrok, %D1%8F%0A"'


def test_a_program_can_ask_for_a_refusal_which_comes_before_any_write(api):
    answer = api.get("/api/v1/sections/?netwrok=other", headers=STRICT)
    assert (answer.status_code, "Did you mean network?" in answer.json()["netwrok"][0]) == (400, True)
    url = f"/api/v1/sections/{Section.objects.get().pk}/"
    assert api.delete(f"{url}?verison=9", headers=STRICT).status_code == 400
    assert api.delete(f"{url}?version=1", headers=STRICT).status_code == 204


def test_no_parameter_in_the_schema_is_called_unknown(api):
    asked = 0
    for path, methods in api.get("/api/v1/schema/?format=json").json()["paths"].items():
        names = [x["name"] for x in methods.get("get", {}).get("parameters", []) if x["in"] == "query"]
        if names := [name for name in names if name != "format"]:
            url = path.replace("{id}", "1").replace("{section_id}", "1")
            answer = api.get(url, dict.fromkeys(names, "1"))
            assert "Warning" not in answer, path
            asked += 1
    assert asked > 20
