import pytest
from django.core.management import call_command
from django.urls import reverse

from network.breakers.models import Breaker, BreakerType, LogEntry
from tests.support.breakers import make_breaker, make_entry, published_type

pytestmark = pytest.mark.django_db


def test_a_planner_adds_a_type_and_a_breaker_of_it(client_as):
    planner = client_as("planner")
    sheet = {"voltage": 10, "rated_current": 1, "breaking_current": 20, "operations": 900}
    counts = {"breaking_interruptions": 10, "rated_interruptions": 500}
    planner.post(reverse("breakers:add_type"), {"name": "Own", **sheet, **counts})
    kind = BreakerType.objects.get(name="Own")
    response = planner.post(
        reverse("breakers:add_breaker"), {"code": "Q7", "type": kind.pk, "in_service": "on"}
    )
    assert response.url == Breaker.objects.get(code="Q7", type=kind).get_absolute_url()


@pytest.mark.parametrize(
    ("kind", "fields"),
    [
        ("interruption", {"current": 4.5, "count": 2}),
        ("operation", {"count": 40}),
        ("overhaul", {}),
        ("estimate", {"switching_wear": 0.4}),
    ],
)
def test_a_crew_logs_each_kind_once_however_often_it_taps(client_as, kind, fields):
    crew, page = (
        client_as("crew"),
        reverse("breakers:add_entry", args=[make_breaker().pk], query={"kind": kind}),
    )
    for _ in range(2):
        crew.post(page, {"date": "2021-02-03", "submission": "one", **fields})
    entry = LogEntry.objects.get(kind=kind, **fields)
    assert entry.history.get().history_user.username == "crew"


def test_a_refused_entry_keeps_what_was_typed(client_as):
    page = reverse("breakers:add_entry", args=[make_breaker().pk])
    response = client_as("crew").post(
        page, {"date": "2021-02-03", "current": 300, "count": 1, "note": "storm"}
    )
    assert "not amperes" in response.text
    assert "storm" in response.text
    assert not LogEntry.objects.exists()


def test_a_crew_corrects_only_its_own_entries_and_never_the_register(client_as, person):
    breaker = make_breaker()
    entry = make_entry(breaker, current=3, created_by=person("crew"))
    page, values = (
        reverse("breakers:edit_entry", args=[entry.pk]),
        {"date": "2020-05-01", "current": 4, "count": 1},
    )
    assert client_as("crew", "other").post(page, values).status_code == 403
    assert client_as("manager").post(page, values).status_code == 403
    assert client_as("crew").post(page, values).status_code == 302
    assert LogEntry.objects.get().current == 4
    assert client_as("crew").get(reverse("breakers:edit_breaker", args=[breaker.pk])).status_code == 403


@pytest.mark.parametrize("route", ["api", "upsert", "import"])
def test_the_first_edit_of_a_published_type_can_be_undone(client_as, api_as, tmp_path, route):
    kind = published_type()
    kind.history.all().delete()  # as the migration leaves it
    if route == "api":
        api_as("planner").patch(f"/api/v1/breaker-types/{kind.pk}/", {"operations": 10})
    elif route == "upsert":
        api_as("planner").post("/api/v1/breaker-types/bulk/", [{"name": kind.name, "operations": 10}])
    else:
        (path := tmp_path / "types.csv").write_text(f"name,operations\n{kind.name},10", encoding="utf-8")
        call_command("import_breaker_types", path)
    client_as("planner").post(reverse("history:undo", args=[kind.history.first().change_set_id]))
    assert [past.operations for past in kind.history.all()] == [5000, 10, 5000]
    assert published_type().operations == 5000


def test_a_type_in_use_cannot_be_deleted(client_as):
    make_breaker("Q1")
    response = client_as("planner").post(reverse("breakers:delete_type", args=[published_type().pk]))
    assert "cannot be deleted" in response.text
    assert "Q1" in response.text


def test_the_lists_are_filtered_and_show_users_text_as_text(client_as):
    make_entry(make_breaker("<b>Q1</b>", substation="Северная"), current=11)
    make_entry(make_breaker("Q2"), "operation", count=77)
    manager = client_as("manager")
    register = manager.get(reverse("breakers:register"), {"q": "СЕВЕР"}).text
    log = manager.get(reverse("breakers:log"), {"kind": "interruption"}).text
    for page in (register, log):
        assert "&lt;b&gt;Q1" in page
        assert ">Q2<" not in page
    assert "above its rating" in log
