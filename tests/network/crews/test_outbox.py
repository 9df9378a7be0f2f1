import uuid
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection
from django.urls import reverse

from network.crews.models import DamageReport, Receipt
from network.pipes.models import Damage
from tests.support.records import make_network, make_section, street

URL = "/crew/entries/"


@pytest.fixture
def entry(person):
    section = make_section(make_network())
    where = {"network": section.network_id, "section_id": section.pk}
    return {"key": uuid.uuid4().hex, "author": person("crew").pk, "date": "2005-03-01", **where}


def test_an_entry_sent_four_times_at_once_is_stored_once(transactional_db, client_as, entry):
    phones = [client_as("crew") for _ in range(4)]

    def send(phone):
        try:
            return phone.post(URL, entry | {"different": "on"}).json()
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(send, phones))
    assert answers == [{"state": "sent", "url": Damage.objects.get().get_absolute_url(), "messages": []}] * 4


def test_a_late_repeat_does_not_bring_back_a_deleted_damage(client_as, entry):
    crew = client_as("crew")
    crew.post(URL, entry)
    Damage.objects.get().delete()
    assert crew.post(URL, entry).json()["state"] == "sent"
    assert not Damage.objects.exists()


def test_nobody_sends_another_person_s_entry(client_as, entry):
    assert client_as("planner").post(URL, entry).status_code == 409
    assert not Damage.objects.exists()


def test_a_refusal_names_the_cause_and_the_mended_entry_is_taken(client_as, entry):
    crew = client_as("crew")
    causes = {
        "position": "beyond the end",
        "section_id": "section has been deleted",
        "network": "network is gone",
    }
    for field, cause in causes.items():
        answer = crew.post(URL, entry | {field: 999_999}).json()
        assert (answer["state"], cause in answer["messages"][0]) == ("refused", True)
    assert not Receipt.objects.exists()
    assert crew.post(URL, entry | {"section_id": "", "place": "by the school"}).json()["state"] == "sent"
    assert DamageReport.objects.get().created_by.username == "crew"


def test_a_crew_kept_to_one_network_cannot_send_to_another(client_as, person, entry):
    crew = person("crew")
    crew.network_roles = {str(make_network("mine").pk): "crew", str(entry["network"]): "manager"}
    crew.save()
    phone = client_as("crew")
    assert [network["name"] for network in phone.get("/crew/person/").json()["networks"]] == ["mine"]
    assert phone.post(URL, entry).json()["state"] == "refused"


def test_the_page_that_the_phone_keeps_is_the_same_for_everyone(client, client_as):
    assert client_as("crew").get("/crew/").text == client.get("/crew/").text


def test_the_sections_are_sent_again_only_after_a_change(client_as):
    section = make_section(make_network(), geometry=street((0, 0), (100, 0)))
    crew, url = client_as("crew"), reverse("crews:catalogue", args=[section.network_id])
    first = crew.get(url).json()
    assert dict(zip(first["fields"], first["rows"][0], strict=True))["geometry"] == [
        [37.6, 55.7, 37.60159, 55.7]
    ]
    assert crew.get(url, {"have": first["stamp"]}).status_code == 204
    section.save()
    assert crew.get(url, {"have": first["stamp"]}).status_code == 200


def test_of_a_large_network_a_phone_gets_one_district(client_as, monkeypatch):
    monkeypatch.setattr("network.crews.catalogue.MOST_SECTIONS", 2)
    network = make_network()
    for code, district in enumerate("NSSS"):
        make_section(network, str(code), district=district)
    crew, url = client_as("crew"), reverse("crews:catalogue", args=[network.pk])
    answers = [crew.get(url, {"district": district}).json() for district in ("", "N", "S")]
    assert [(len(x["rows"]), x["whole"]) for x in answers] == [(0, True), (1, True), (2, False)]
    assert answers[0]["districts"] == ["N", "S"]
