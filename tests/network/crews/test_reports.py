from datetime import date

import pytest
from django.urls import reverse

from network.crews.models import DamageReport
from network.history.undo import undo
from network.pipes.models import Damage
from tests.network.pipes.test_photos import upload
from tests.support.records import at_metres, make_damage, make_network, make_section, street

API = "/api/v1/damage-reports/"


@pytest.fixture
def section(db):
    network = make_network()
    make_section(network, "2", name="ул. Садовая")
    return make_section(network, name="ул. Лесная", length=100, geometry=street((0, 0), (100, 0)))


@pytest.fixture
def report(section, client_as):
    longitude, latitude = at_metres(30, 40)
    entries = {"date": "2005-03-01", "place": "by the school", "kind": "pinhole", "insert_length": 2}
    entries |= {"longitude": longitude, "latitude": latitude, "photo": [upload("red"), upload("blue")]}
    client_as("crew").post(reverse("crews:report_add", args=[section.network_id]), entries)
    return DamageReport.objects.get()


def test_a_placed_report_becomes_its_author_s_damage_once_and_the_undo_queues_it_again(
    report, client_as, person
):
    planner, url = client_as("planner"), report.get_absolute_url()
    assert "no section yet: 1" in planner.get(reverse("pipes:damages", args=[report.network_id])).text
    assert [x["section"].code for x in planner.get(url).context["choices"]] == ["1"]
    assert "No report is waiting" in planner.post(url, {"section": "1", "version": 1}, follow=True).text
    assert "Someone else changed" in planner.post(url, {"section": "2", "version": 1}).text
    damage = Damage.objects.get()
    assert (damage.kind, damage.position, damage.distance, damage.insert.length) == ("pinhole", 30, 40, 2)
    assert (damage.created_by.username, damage.photos, len(damage.photos)) == ("crew", report.photos, 2)
    assert url in planner.get(damage.get_absolute_url()).text
    assert client_as("crew").get(reverse("crews:report_edit", args=[report.pk])).status_code == 403
    undo(damage.history.get().change_set, person("planner"))
    assert (DamageReport.objects.get().status, Damage.objects.count()) == ("waiting", 0)


def test_a_report_of_a_recorded_damage_can_join_it(report, section, client_as):
    recorded, planner = make_damage(section, date(2005, 3, 2), cause="frost"), client_as("planner")
    assert planner.post(report.get_absolute_url(), {"section": "1"}).context["twins"] == [recorded]
    planner.post(report.get_absolute_url(), {"section": "1", "same_as": recorded.pk})
    damage = Damage.objects.get()
    assert (damage.cause, damage.kind, len(damage.photos), damage.reports.get()) == (
        "frost",
        "pinhole",
        2,
        report,
    )


def test_a_report_with_no_point_is_offered_the_sections_that_its_address_names(section, client_as):
    report = DamageReport.objects.create(network=section.network, place="ул. Садовая, 12, у школы")
    page = client_as("planner").get(report.get_absolute_url())
    assert [x["section"].code for x in page.context["choices"]] == ["2"]


def test_dismissing_needs_a_reason(report, client_as):
    planner, url = client_as("planner"), report.get_absolute_url()
    assert "Say why it is dismissed" in planner.post(url, {"reason": " "}).text
    planner.post(url, {"reason": "a water main"})
    assert (
        "a water main"
        in planner.get(reverse("crews:reports", args=[report.network_id]), {"status": "dismissed"}).text
    )


def test_the_api_takes_a_report_with_photos_and_places_it(section, api_as):
    crew, planner = api_as("crew"), api_as("planner")
    assert list(crew.post(API, {"network": "town"}).json()) == ["place"]
    sent = crew.post(API, {"network": "town", "place": "yard", "code": "A", "date": "2005-03-01"}).json()
    url = f"{API}{sent['id']}/"
    assert len(crew.post(f"{url}photos/", {"photo": upload()}, format="multipart").json()["photos"]) == 1
    assert planner.get(API, {"status": "waiting", "network": "town"}).json()["count"] == 1
    assert list(planner.post(f"{url}place/", {"section": "1", "position": 101}).json()) == ["position"]
    placed = planner.post(f"{url}place/", {"section": "1", "position": 5}).json()
    assert (placed["status"], placed["damage"]) == ("placed", Damage.objects.get(code="A", position=5).pk)
    assert planner.post(f"{url}place/", {"section": "1"}).status_code == 409
    assert planner.post(f"{url}dismiss/", {"reason": "no"}).status_code == 409
