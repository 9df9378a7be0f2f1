from django.utils import timezone

from network.pipes.models import Section


def test_the_map_has_the_drawn_sections_in_their_classes(network, client_as):
    data = client_as("manager").get(f"/networks/{network.pk}/map.json").json()
    [[pk, position, tip, geometry]] = data["sections"]
    section = Section.objects.get(code="101")
    assert (pk, tip, geometry) == (
        section.pk,
        f"101: replace in {timezone.localdate().year}, priority 1",
        section.geometry,
    )
    assert data["head"]["classes"][position]["label"] == "Due now"


def test_geojson_has_every_section_with_its_results_and_obeys_the_filters(network, client_as):
    client, address = client_as("manager"), f"/networks/{network.pk}/list.geojson"
    worn, young = client.get(address).json()["features"]
    assert (worn["geometry"]["type"], young["geometry"]) == ("LineString", None)
    assert [worn["properties"][name] for name in ("section", "priority", "advised", "due")] == [
        "101",
        1,
        "now",
        "overdue",
    ]
    assert client.get(address + "?district=New").json()["features"] == [young]


def test_a_filter_that_cannot_be_read_never_gives_the_whole_network(network, client_as):
    client, pages, query = client_as("manager"), f"/networks/{network.pk}", "?due=yesterday"
    assert client.get(f"{pages}/map.json{query}").json()["sections"] == []
    assert client.get(f"{pages}/list.geojson{query}").url == f"{pages}/list/{query}"
