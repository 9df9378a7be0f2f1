import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from decision_support.studies import running
from decision_support.studies.models import Study
from tests.support.worker import wait_for

STUDIES = "/api/v1/studies/"


@pytest.fixture
def api(api_as):
    return api_as("planner")


def post_file(api, kind, text, **options):
    data = {"kind": kind, "files": [SimpleUploadedFile("data.csv", text.encode())]}
    return api.post(
        STUDIES, data | {name: json.dumps(value) for name, value in options.items()}, format="multipart"
    )


def test_a_study_of_a_network_is_made_listed_changed_exported_and_deleted(api, town):
    made = api.post(STUDIES, {"kind": "competing_risks", "network": "town"}).json()
    url = f"{STUDIES}{made['id']}/"
    assert (made["status"], made["result"]["causes"]["A"]["upper"]) == ("done", pytest.approx(19 / 24))
    assert [api.get(STUDIES, {"network": name}).json()["count"] for name in ("town", "other")] == [1, 0]
    changed = api.patch(url, {"name": "One", "settings": {"merge": {"B": "A"}}, "version": 1}).json()
    assert (changed["name"], list(changed["result"]["causes"])) == ("One", ["A"])
    assert api.patch(url, {"settings": {}, "version": 1}).status_code == 409
    assert api.get(url + "export/").content.startswith(b"PK")
    assert api.delete(url).status_code == 204


def test_files_come_with_their_selection_and_settings(api):
    text = "t,site\n50,x\n61,x\n70,x\n74,x\n2,y\n"
    selection = {"where": ["site=x"], "map": ["time=t"]}
    made = post_file(
        api, "lifetimes", text, selection=selection, settings={"failure_cost": 5, "planned_cost": 1}
    ).json()
    assert made["selection"] == selection
    assert 30 < made["result"]["preventive"]["interval"] < 60


@pytest.mark.parametrize(
    ("given", "field", "inner"),
    [
        ({"network": "nowhere"}, "network", None),
        ({"settings": []}, "settings", None),
        ({"settings": {"knee": 3}}, "settings", "knee"),
        ({"settings": {"merge": {"A": 1}}}, "settings", "merge"),
        ({"settings": {"merge": {"Z": "A"}}}, "settings", None),
        (
            {"kind": "lifetimes", "settings": {"failure_cost": 10**400, "planned_cost": 1}},
            "settings",
            "failure_cost",
        ),
        ({"selection": {"laying": {"a": 1}}}, "selection", "laying"),
        ({"selection": {"by": "\ud800"}}, "selection", None),
        ({"selection": {"only_from_new": "no"}}, "selection", "only_from_new"),
        ({"selection": {"diameter_from": 300, "diameter_to": 200}}, "selection", "diameter_to"),
        ({"selection": {"diameter_to": 20}}, "selection", None),
    ],
)
def test_a_bad_request_names_its_field_and_saves_nothing(api, town, given, field, inner):
    response = api.post(
        STUDIES,
        json.dumps({"kind": "competing_risks", "network": "town", **given}),
        content_type="application/json",
    )
    assert (response.status_code, list(response.json())) == (400, [field])
    assert inner is None or list(response.json()[field]) == [inner]
    assert not Study.objects.exists()


def test_a_bad_row_is_named(api):
    assert "Row 3" in post_file(api, "lifetimes", "time\n4\n0\n").json()["files"][1]


def test_a_manager_only_reads(api_as, town):
    manager = api_as("manager")
    assert manager.get(STUDIES).status_code == 200
    assert manager.post(STUDIES, {"kind": "lifetimes", "network": "town"}).status_code == 403


def test_a_long_study_is_finished_by_a_real_worker(worker, api, example_csv, monkeypatch):
    monkeypatch.setattr(running, "SHORT_BYTES", 0)
    made = post_file(api, "competing_risks", example_csv).json()
    assert (made["status"], made["result"]) == ("queued", None)
    url = f"{STUDIES}{made['id']}/"
    wait_for(lambda: api.get(url).json()["status"] in ("done", "failed"), "the study")
    assert api.get(url).json()["result"]["causes"]["B"]["lower"] == pytest.approx(5 / 24)
