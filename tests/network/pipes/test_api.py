from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from network.history.models import ChangeSet
from network.jobs.running import run_job
from network.pipes.models import Damage, InsertRepair, Section
from tests.support.records import make_damage, make_network, make_section

SECTION = {"network": "town", "code": "ТК-1", "commissioned": 1990, "length": 50}
DAMAGE = {"network": "town", "section": "1", "date": "2005-03-01"}
BODIES = {
    "networks": {"name": "village"},
    "sections": SECTION | {"geometry": {"type": "LineString", "coordinates": [[37, 55], [37.1, 55]]}},
    "damages": DAMAGE | {"kind": "rupture", "cost": 10.5},
    "inserts": DAMAGE | {"length": 2},
    "diagnostics": DAMAGE | {"method": "in_line"},
    "replacements": DAMAGE,
}


@pytest.fixture(autouse=True)
def section(db):
    make_section(make_network("other"))
    return make_section(make_network())


@pytest.fixture
def api(api_as):
    return api_as("planner")


@pytest.mark.parametrize("collection", BODIES)
def test_a_record_is_written_by_names_read_back_and_deleted(api, collection):
    created = api.post(f"/api/v1/{collection}/", BODIES[collection])
    assert created.status_code == 201, created.json()
    url = f"/api/v1/{collection}/{created.json()['id']}/"
    read = api.get(url).json()
    assert read | BODIES[collection] | {"version": 1, "created_by": "planner"} == read
    assert api.put(url, read).json() == read
    assert api.delete(url).status_code == 204
    assert api.get(url).status_code == 404


@pytest.mark.parametrize(
    ("collection", "wrong"),
    [
        ("networks", {"name": "town"}),
        ("sections", {"code": "1"}),
        ("sections", {"network": "nowhere"}),
        ("sections", {"length": "nan"}),
        ("sections", {"length": True}),
        ("sections", {"lenght": 5}),
        ("sections", {"retired": 1989}),
        ("sections", {"geometry": {"type": "Point", "coordinates": [1, 2]}}),
        ("sections", {"geometry": []}),
        ("damages", {"section": "missing"}),
        ("damages", {"section": 1}),
        ("damages", {"date": "2199-01-01"}),
        ("damages", {"position": 1001}),
        ("inserts", {"damage": 999_999}),
        ("replacements", {"date": "1982-01-01"}),
    ],
)
def test_an_error_is_reported_at_its_field(api, collection, wrong):
    response = api.post(f"/api/v1/{collection}/", BODIES[collection] | wrong)
    assert (response.status_code, list(response.json())) == (400, list(wrong))


def test_a_record_stays_in_its_network(api, section):
    for url in (f"/api/v1/sections/{section.pk}/", f"/api/v1/damages/{make_damage(section).pk}/"):
        assert list(api.patch(url, {"network": "other"}).json()) == ["network"]


def test_a_stale_version_is_a_conflict(api, section):
    url = f"/api/v1/sections/{section.pk}/"
    assert api.patch(url, {"name": "first", "version": 1}).json()["version"] == 2
    assert api.patch(url, {"name": "second", "version": 1}).status_code == 409
    assert api.delete(f"{url}?version=1").status_code == 409
    stale = api.post("/api/v1/sections/bulk/", [{"network": "town", "code": "1", "name": "x", "version": 1}])
    assert (stale.status_code, list(stale.json()["0"])) == (409, ["version"])
    assert api.get(url).json()["name"] == "first"


def test_a_large_deletion_is_a_job_that_can_be_polled(transactional_db, api, section, monkeypatch):
    monkeypatch.setattr("network.history.jobs.LARGE", 0)
    make_damage(section)
    started = api.delete(f"/api/v1/sections/{section.pk}/")
    assert (started.status_code, Damage.objects.count()) == (202, 1)
    run_job(started.json()["id"])
    job = api.get(f"/api/v1/jobs/{started.json()['id']}/").json()
    assert (job["status"], Damage.objects.count()) == ("done", 0)
    assert ChangeSet.objects.get(pk=job["result"]).source == "api"


def test_a_crew_changes_only_its_own_entries(api_as):
    own, other = api_as("crew"), api_as("crew", "other")
    url = f"/api/v1/damages/{own.post('/api/v1/damages/', DAMAGE | {'code': 'A'}).json()['id']}/"
    row = [{"network": "town", "code": "A", "cause": "frost"}]
    attempts = [other.patch(url, {"cause": "x"}), other.delete(url), other.post("/api/v1/damages/bulk/", row)]
    assert [attempt.status_code for attempt in attempts] == [403] * 3
    assert own.post("/api/v1/damages/bulk/", row).json()["updated"] == 1


def test_a_crew_cannot_delete_another_person_s_insert_along_with_its_damage(api_as, api):
    damage = api_as("crew").post("/api/v1/damages/", DAMAGE).json()["id"]
    api.post("/api/v1/inserts/", DAMAGE | {"length": 1, "damage": damage})
    assert api_as("crew").delete(f"/api/v1/damages/{damage}/").status_code == 403


def test_an_upsert_adds_changes_and_then_has_nothing_to_do(api, section):
    rows = [SECTION, {"network": "town", "code": "1", "material": "steel"}]
    first, second = (api.post("/api/v1/sections/bulk/", rows).json() for _ in "12")
    ids = [Section.objects.get(code="ТК-1").pk, section.pk]
    assert first == {"created": 1, "updated": 1, "unchanged": 0, "ids": ids}
    assert second == {"created": 0, "updated": 0, "unchanged": 2, "ids": ids}
    section.refresh_from_db()
    assert (section.material, section.length, section.version) == ("steel", 1000, 2)
    changes = ChangeSet.objects.get(source="api")
    assert sorted(x.history_type for x in Section.history.filter(change_set=changes)) == ["+", "~"]


def test_one_bad_row_stops_the_whole_upsert_and_every_bad_row_is_named(api):
    good = DAMAGE | {"code": "A"}
    rows = [good, DAMAGE, good, good | {"code": "B", "position": 5000}, {"network": "town", "code": "C"}, 7]
    response = api.post("/api/v1/damages/bulk/", rows)
    assert response.status_code == 400
    assert {row: sorted(errors) for row, errors in response.json().items()} == {
        "1": ["code"],
        "2": ["code"],
        "3": ["position"],
        "4": ["date", "section"],
        "5": ["non_field_errors"],
    }
    assert not Damage.objects.exists()


def test_a_clash_that_only_the_database_sees_stores_nothing(api):
    response = api.post("/api/v1/replacements/bulk/", [DAMAGE | {"code": code} for code in "AB"])
    assert response.status_code == 409
    assert "on that date" in response.json()["detail"]
    assert api.get("/api/v1/replacements/").json()["count"] == 0


def test_an_upsert_that_moves_a_damage_moves_its_insert(api, section):
    damage, other = make_damage(section, code="A"), make_section(section.network, "2")
    InsertRepair.objects.create(section=section, damage=damage, date=damage.date, length=1)
    api.post("/api/v1/damages/bulk/", [{"network": "town", "code": "A", "section": "2"}])
    assert InsertRepair.objects.get().section == other


@pytest.mark.parametrize("collection", list(BODIES)[1:])
def test_queries_do_not_grow_with_the_rows(api, section, collection):
    def queries(codes, note):
        own = [
            {"name": note} if collection == "sections" else {"date": f"20{n:02}-01-01", "note": note}
            for n in codes
        ]
        rows = [BODIES[collection] | more | {"code": f"n{n}"} for n, more in zip(codes, own, strict=True)]
        with CaptureQueriesContext(connection) as made:
            assert api.post(f"/api/v1/{collection}/bulk/", rows).status_code == 200
            assert api.get(f"/api/v1/{collection}/").status_code == 200
        return len(made)

    assert queries(range(1), "new") == queries(range(1, 20), "new")
    assert queries(range(1), "changed") == queries(range(1, 20), "changed")


def test_collections_are_filtered_by_network_and_paged(api, section):
    make_damage(Section.objects.get(network__name="other"))
    for year in (2001, 2002, 2003):
        make_damage(section, date(year, 1, 1))
    page = api.get("/api/v1/damages/?network=town&date_from=2002-01-01&page_size=1").json()
    assert (page["count"], page["results"][0]["date"]) == (2, "2002-01-01")
    assert api.get(page["next"]).json()["results"][0]["date"] == "2003-01-01"


@pytest.mark.parametrize("query", ["year=soon", "date_to=", "year=2001&year=2002", "page=", "page_size=5001"])
def test_a_parameter_that_cannot_be_read_is_refused_and_not_passed_over(api, query):
    response = api.get(f"/api/v1/damages/?{query}")
    assert (response.status_code, list(response.json())) == (400, [query.partition("=")[0]])
