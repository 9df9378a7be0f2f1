import io

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse

from network.history.record import past_versions
from network.pipes.splitting import split
from network.topology.models import Node, TopologySettings, Valve
from tests.support.records import make_network, make_section
from tests.support.topology import make_village

pytestmark = pytest.mark.django_db


@pytest.fixture
def load(tmp_path):
    def run(kind, content, network="town", suffix="csv"):
        path, out = tmp_path / f"file.{suffix}", io.StringIO()
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        call_command(f"import_{kind}", str(path), "--network", network, stdout=out, stderr=out)
        return out.getvalue()

    return run


def test_a_russian_list_of_nodes_brings_kinds_categories_and_its_unit(load):
    network = make_network()
    text = "Узел;Тип;Нагрузка, Гкал/ч;Категория\nК-1;Котельная №1;;\nД-5;потребитель;0,35;II\nТК-2;ТК;;\n"
    assert "Gcal/h" in load("nodes", text.encode("cp1251"))
    assert list(network.nodes.values_list("code", "kind", "load", "category")) == [
        ("Д-5", "consumer", 0.35, 2),
        ("К-1", "source", None, None),
        ("ТК-2", "junction", None, None),
    ]
    assert TopologySettings.of(network).load_unit == "Gcal/h"


def test_a_list_with_loads_and_no_kinds_is_of_consumers(load):
    network = make_network()
    load("nodes", "code,load\nA,3\n")
    assert network.nodes.get().kind == "consumer"


def test_loads_in_two_units_are_never_stored_together(load):
    network = make_network()
    load("nodes", "code,kind,load (MW)\nA,consumer,1\n")
    with pytest.raises(CommandError, match="in kW, and the network's other loads are in MW"):
        load("nodes", "code,kind,load (kW)\nB,consumer,500\n")
    load("nodes", "code,kind,load (kW)\nA,consumer,1000\nB,consumer,500\n")
    assert TopologySettings.of(network).load_unit == "kW"


@pytest.mark.parametrize("row", ["A,pump,1,1", "A,consumer,-1,1", "A,consumer,1,4", "A,consumer,nan1,1"])
def test_a_bad_node_is_refused(load, row):
    make_network()
    with pytest.raises(CommandError, match="Nothing was stored"):
        load("nodes", f"code,kind,load,category\n{row}\n")


def test_valves_are_open_unless_told_and_one_off_its_section_is_pointed_out(load):
    make_section(make_network(), start_node="A", end_node="B")
    said = load("valves", "code,section,node,status\nV1,1,A,\nV2,1,Z,закрыта\n")
    assert list(Valve.objects.values_list("status", flat=True)) == ["open", "closed"]
    assert "no such node" in said
    for row in ("V3,9,A,open", "V3,1,,open"):
        with pytest.raises(CommandError):
            load("valves", f"code,section,node,status\n{row}\n")


@pytest.mark.parametrize(("language", "suffix"), [("en", "csv"), ("ru", "xlsx")])
def test_an_export_is_read_back_unchanged(load, client_as, language, suffix):
    network = make_village()
    TopologySettings.objects.create(network=network, load_unit="m3/h")
    network.sections.first().valves.create(code="V9", end="end", status="closed")
    for kind, count in (("nodes", 4), ("valves", 6)):
        url = reverse(f"topology:{kind}", args=[network.pk], query={"export": suffix})
        content = client_as("manager").get(url, headers={"accept-language": language}).content
        said = load(kind, content, "village", suffix)
        assert past_versions(Node).count() + past_versions(Valve).count() == 10, said
        assert f" {count}" in said.splitlines()[-1]


def test_a_planner_adds_a_valve_by_its_sections_code_and_edits_it(client_as):
    network, client = make_village(), client_as("planner")
    add = reverse("topology:valve_add", args=[network.pk])
    assert 'value="Houses"' in client.get(add, {"section": "7", "end": "end"}).text
    entries = {"code": "N", "section": "70", "node": "D", "status": "open"}
    assert "no section with that code" in client.post(add, entries).text
    assert client.post(add, entries | {"section": "7"}).status_code == 302
    valve = network.valves.get(code="N")
    edit = reverse("topology:valve_edit", args=[valve.pk])
    assert 'name="section" value="7"' in client.get(edit).text
    assert "shuts nothing" in client.post(edit, entries | {"section": "1"}, follow=True).text
    assert client.get(valve.history_url).status_code == 200
    assert "Another valve" in client.post(add, entries | {"section": "7"}).text


def test_a_planner_adds_a_node_and_finds_it(client_as):
    network, client = make_village(), client_as("planner")
    entries = {"code": "D", "kind": "consumer", "name": "<b>Clinic", "load": "0.004"}
    assert client.post(reverse("topology:node_add", args=[network.pk]), entries).status_code == 302
    page = client.get(reverse("topology:nodes", args=[network.pk]), {"q": "clinic"}).text
    assert "&lt;b&gt;Clinic" in page
    assert "0.004" in page
    assert "School" not in page


def test_the_api_upserts_nodes_and_valves(api_as):
    network, api = make_village(), api_as("planner")
    nodes = [{"network": "village", "code": x, "kind": "consumer", "load": 9} for x in ("School", "D")]
    answer = api.post("/api/v1/nodes/bulk/", nodes, format="json").json()
    assert (answer["created"], answer["updated"]) == (1, 1)
    valve = {"network": "village", "code": "N", "section": "7", "node": "D"}
    assert api.post("/api/v1/valves/bulk/", [valve], format="json").json()["created"] == 1
    assert api.post("/api/v1/valves/", valve | {"code": "M", "node": ""}, format="json").status_code == 400
    assert api.get("/api/v1/valves/?network=village&section=7").json()["results"][0]["node"] == "D"
    settings = {"network": "village", "load_unit": "MW"}
    assert api.post("/api/v1/topology-settings/", settings, format="json").status_code == 201
    assert api.post("/api/v1/topology-settings/", settings, format="json").status_code == 400
    assert TopologySettings.of(network).unit == "MW"


def test_valves_keep_their_places_when_their_section_is_split():
    network = make_village()
    section = network.sections.get(code="2")
    section.valves.create(code="far", node="B")
    first, _middle, last = split(section, [100, 900])
    assert [[valve.code for valve in part.valves.all()] for part in (first, last)] == [["V2"], ["far"]]
