import pytest

from network.breakers.models import Breaker, LogEntry
from tests.support.breakers import S35M, make_breaker, published_type

pytestmark = pytest.mark.django_db

ENTRY = {"breaker": "Q1", "date": "2021-02-03", "kind": "interruption", "current": 5}


def test_breakers_are_upserted_by_code(api_as):
    make_breaker("Q1")
    rows = [{"code": "Q1", "substation": "North"}, {"code": "Q2", "type": S35M}]
    planner = api_as("planner")
    result = planner.post("/api/v1/breakers/bulk/", rows).json()
    assert (result["created"], result["updated"]) == (1, 1)
    found = planner.get("/api/v1/breakers/", {"type": S35M, "q": "north"}).json()["results"]
    assert [row["code"] for row in found] == ["Q1"]


def test_a_crew_writes_the_log_and_a_manager_only_reads_it(api_as):
    make_breaker()
    assert api_as("crew").post("/api/v1/breaker-log/", ENTRY).status_code == 201
    assert api_as("manager").post("/api/v1/breaker-log/", ENTRY).status_code == 403
    assert api_as("crew").post("/api/v1/breakers/", {"code": "Q2", "type": S35M}).status_code == 403
    assert api_as("manager").get("/api/v1/breaker-log/", {"breaker": "Q1"}).json()["count"] == 1


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"current": None}, "current"),
        ({"current": "NaN"}, "current"),
        ({"current": 300}, "current"),
        ({"breaker": "Q9"}, "breaker"),
        ({"date": "2199-01-01"}, "date"),
    ],
)
def test_a_bad_entry_is_refused_at_its_field(api_as, change, field):
    make_breaker()
    response = api_as("crew").post("/api/v1/breaker-log/", ENTRY | change)
    assert (response.status_code, list(response.json())) == (400, [field])
    assert not LogEntry.objects.exists()


def test_a_stale_edit_is_refused(api_as):
    planner, route = api_as("planner"), f"/api/v1/breakers/{make_breaker().pk}/"
    assert planner.patch(route, {"name": "first", "version": 1}).status_code == 200
    assert planner.patch(route, {"name": "second", "version": 1}).status_code == 409
    assert Breaker.objects.get().name == "first"


def test_a_type_keeps_its_wear_curve(api_as):
    route = f"/api/v1/breaker-types/{published_type().pk}/"
    assert list(api_as("planner").patch(route, {"rated_interruptions": None}).json()) == [
        "rated_interruptions"
    ]
