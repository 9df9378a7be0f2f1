import io
from datetime import date

import numpy as np
import pytest
from django.urls import reverse
from python_calamine import CalamineWorkbook

from decision_support.assessment.recomputing import up_to_date_run
from decision_support.planning.models import Scenario
from decision_support.supply.damage_rates import yearly_rates
from decision_support.supply.goals import supply_goal
from decision_support.supply.models import SupplySettings
from network.topology.models import TopologySettings
from tests.decision_support.planning.town import solved
from tests.support.records import make_damage, make_network, make_section
from tests.support.topology import CLIMATE, draw, make_village

pytestmark = pytest.mark.django_db
PAGES = ("outages", "reliability", "valve_places", "check")


@pytest.fixture
def village():
    network = make_village(damages=True)
    TopologySettings.objects.create(network=network, load_unit="MW")
    SupplySettings.objects.create(network=network, **CLIMATE)
    return network


@pytest.fixture
def get(client_as):
    client = client_as("planner")

    def page(route, record, **query):
        up_to_date_run(getattr(record, "network", record))
        response = client.get(reverse(route, args=[record.pk]), query)
        assert response.status_code == 200
        return response

    return page


def test_the_card_says_what_to_shut_and_who_loses_supply(village, get):
    page = get("card:section", village.sections.get(code="4")).text
    assert "Shut these 3 valves. 2 consumers and 6\xa0MW lose supply for about 27 hours." in page
    assert "Houses" in page
    assert [row["section"].code for row in get("supply:outages", village, q="houses").context["rows"]] == [
        "7"
    ]
    assert "data-map" not in page


def test_a_valve_that_will_not_close_gives_the_next_ones(village, get, api_as):
    draw(village)
    section, stuck = village.sections.get(code="6"), village.valves.get(code="V6").pk
    assert "Shut 1 valve. 1 consumer and 4" in get("supply:outage", section).text
    page = get("supply:outage", section, stuck=stuck)
    assert [one.valve.code for one, _ in page.context["valves"]] == ["V4", "V5"]
    assert "2 consumers and 6" in page.text
    lines = get("supply:outage_lines", section, stuck=stuck).json()["sections"]
    assert [kind for _, kind, _, _ in lines] == [3, 3, 3, 1, 1, 0, 1]
    marks = get("supply:outage_valves", section, stuck=stuck).json()["features"]
    assert [mark["geometry"]["coordinates"] for mark in marks] == [[30.01, 60], [30.02, 60]]
    answer = api_as("crew").get(f"/api/v1/outages/{section.pk}/?stuck=V6&stuck=V4").json()
    assert (answer["valves"], answer["sources"], answer["load_cut"]) == (["V2", "V5"], ["Plant"], 7)
    assert api_as("crew").get(f"/api/v1/outages/{section.pk}/?stuck=V0").status_code == 400


def test_advice_changes_only_once_lost_supply_is_priced(client_as):
    def advice():
        results = up_to_date_run(network).results.order_by("section__sort_key")
        return list(results.values_list("saving", "advised_year", "priority"))

    network = make_village(damages=True)
    nodes = list(network.nodes.all())
    network.nodes.all().delete()
    plain = advice()
    network.nodes.bulk_create(nodes)
    assert advice() == plain

    client, url = client_as("planner"), reverse("supply:settings", args=[network.pk])
    entries = {name: x for name, x in client.get(url).context["form"].initial.items() if x is not None}
    assert "every category" in client.post(url, entries | {"price_category_1": 1e7}).text
    prices = {"price_category_1": 1e7, "price_category_2": 0, "price_category_3": 0}
    assert client.post(url, entries | prices).status_code == 302
    priced = advice()
    assert {priority for _, _, priority in priced[:3]} == {1, 2, 3}  # those that cut off the school
    assert priced[0][1] < (plain[0][1] or 9999)
    assert [row[:2] for row in priced[3:]] == [row[:2] for row in plain[3:]]


def test_the_check_names_each_fault_on_the_quality_page_and_the_map(village, get):
    draw(village)
    line = {"type": "LineString", "coordinates": [[30.01002, 60.02], [30.02, 60.02]]}
    make_section(village, "8", start_node="d", end_node="Farm", geometry=line)
    make_section(village, "9").valves.create(code="lost", node="A")
    village.nodes.create(code="Farm", kind="consumer")
    village.nodes.create(code="Idle", kind="source")
    found = {
        finding.name: [x.label for x in cases]
        for finding, cases in get("supply:check", village).context["findings"]
    }
    assert found == {
        "no_source": ["Farm"],
        "islands": ["Around section 8: 1,000 m, sections: 1"],
        "near_misses": ["Section 8 stops 1.1 m from section 6"],
        "alike_names": ["D · d"],
        "stray_valves": ["lost: section 9, node A"],
        "idle_sources": ["Idle"],
        "no_nodes": ["9"],
        "no_load": ["Farm"],
    }
    assert "Near misses between ends" in get("overview:quality", village).text
    assert reverse("supply:findings_map", args=[village.pk]) in get("overview:map", village).text
    shapes = [mark["geometry"]["type"] for mark in get("supply:findings_map", village).json()["features"]]
    assert shapes == ["Point", "LineString", "Point", "Point"]
    assert "is not known" in get("card:section", village.sections.get(code="8")).text
    assert "no reliability figure" in get("supply:consumer", village.nodes.get(code="Farm")).text


@pytest.mark.parametrize("rates", ["normative", "forecast"])
def test_reliability_before_and_after_a_plan(village, get, rates):
    scenario = Scenario.objects.create(network=village, name="All", first_year=2027, budgets=[1e9, 1e9])
    for section in village.sections.filter(code__in="167"):
        scenario.pins.create(section=section, year=2027)
    up_to_date_run(village)
    solved(scenario)
    page = get("supply:reliability", village, rates=rates, plan=scenario.pk)
    assert page.context["rows"][0]["node"].code == "Houses"
    today, without, after = (one["reliability"] for one in page.context["rows"][0]["figures"])
    assert without <= today < after
    assert "no compliance" in page.text
    consumer = get("supply:consumer", village.nodes.get(code="Houses"), rates=rates, plan=scenario.pk).context
    assert [row["section"].code for row in consumer["path"]] == ["1", "4", "6", "7"]
    assert {row["section"].code for row in consumer["weightiest"]} == set("14567")
    assert sum(row["share"] for row in consumer["weightiest"]) == pytest.approx(1)


def test_the_workbook_is_in_the_readers_language(village, client_as, api_as):
    up_to_date_run(village)
    url = reverse("supply:reliability", args=[village.pk], query={"export": "xlsx"})
    content = client_as("manager").get(url, headers={"accept-language": "ru"}).content
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    assert book.sheet_names == ["Потребители", "Отключения", "Повреждаемость", "Методика и параметры"]
    worst = book.get_sheet_by_index(0).to_python()[1]
    (answer,) = api_as("manager").get("/api/v1/consumer-reliability/?code=Houses").json()["results"]
    assert [worst[0], *worst[4:6]] == [
        "Houses",
        *map(pytest.approx, (answer["reliability"], answer["availability"])),
    ]


def test_damages_a_kilometre_by_year_size_and_season():
    network = make_network(observed_from=2005)
    trunk = make_section(network, "trunk", length=2000)
    small = make_section(network, "small", diameter=100, pipe="supply", retired=2006)
    make_section(network, "late", diameter=None, commissioned=2006)
    for section, day in ((trunk, (2005, 1)), (trunk, (2005, 7)), (small, (2005, 11)), (small, (2007, 1))):
        make_damage(section, date(*day, 1))
    make_damage(trunk, date(2005, 1, 1), date_precision="year")
    rates = [tuple(vars(rate).values()) for rate in yearly_rates(up_to_date_run(network), 300)]
    assert rates[:2] == [(2005, True, 2, 1, 1, 1), (2005, False, 0.5, 1, 0, 0)]
    assert (rates[3], rates[5]) == ((2006, False, 1.5, 0, 0, 0), (2007, False, 1, 0, 0, 0))


def test_fitting_the_advised_valve_saves_what_was_promised(village, get):
    def lost():
        return sum(row["lost"] for row in get("supply:outages", village).context["rows"])

    before, best = lost(), get("supply:valve_places", village).context["best"]
    best["section"].valves.create(code="new", node=best["node"])
    assert 1 - lost() / before == pytest.approx(best["share"])
    assert best["share"] > 0


def test_a_plans_goal_counts_the_same_lost_supply_as_the_page(village, get):
    run = up_to_date_run(village)
    ids, damages, age = map(
        np.array, zip(*run.results.values_list("section", "expected_damages", "age"), strict=True)
    )
    goal, page = supply_goal(run, ids), get("supply:reliability", village).context["standing"].states[0]
    assert damages @ goal.lost_per_damage == pytest.approx(page.lost)
    assert goal.below_norm(damages, age) == page.below_norm
    assert (goal.below_norm(damages * 100, age), goal.below_norm(damages / 100, age)) == (3, 0)
    assert goal.urgency(damages * 100, age).argmax() == ids.tolist().index(village.sections.get(code="1").pk)


def test_every_page_stands_with_no_topology_and_with_given_loads_alone(get):
    network = make_network()
    section = make_section(network)
    for load in (None, 2.5):
        network.sections.update(load_cut=load)
        assert all(get(f"supply:{name}", network).text for name in PAGES)
        assert ("a failure cuts off 2.5" in get("supply:outage", section).text) == bool(load)
