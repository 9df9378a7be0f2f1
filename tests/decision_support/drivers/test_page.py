from datetime import date

import pytest
from django.urls import reverse

from decision_support.assessment.recomputing import up_to_date_run
from decision_support.backtest.reading import Reading
from decision_support.backtest.running import run_backtest
from network.pipes.models import Damage, Diagnostic, Section, Treatment
from tests.support.records import make_network, make_section

DUCT = "<b>Duct</b>"


@pytest.fixture
def town(db):
    """A third of the ducts flood, and their pipes have most of the damages. The paint does nothing."""
    network = make_network()
    sections = Section.objects.bulk_create(
        Section(
            network=network,
            code=str(number),
            commissioned=1970 + number % 7,
            length=100,
            attributes={DUCT: "dry" if number % 3 else "flooded", "paint": ["red", "grey"][number // 45]},
        )
        for number in range(90)
    )
    Damage.objects.bulk_create(
        Damage(network=network, section=section, date=date(1990 + (number // 3 + 5 * repeat) % 18, 2, 1))
        for number, section in enumerate(sections)
        for repeat in range(number % 2 if number % 3 else number // 3 % 5)
    )
    return network


def address(network, name="index"):
    return reverse(f"drivers:{name}", args=[network.pk])


def test_the_page_ranks_a_telling_column_first_and_names_the_one_that_explains_nothing(town, client_as):
    section = town.sections.first()
    Diagnostic.objects.create(
        section=section, date=date(2000, 7, 1), method="in_line", anomalies_reported=3, wall_loss=40
    )
    Treatment.objects.create(section=section, date=date(2006, 7, 1), kind="lining")
    up_to_date_run(town)
    answer = client_as("manager").get(address(town))
    first = answer.context["report"].drivers[0]
    assert (first.name, [row.label for row in first.rows]) == (DUCT, ["flooded", "dry"])
    assert first.rows[0].effect.low > 1 > first.rows[1].effect.high
    for words in (
        "do not enter the forecast: “paint”",
        "unconfirmed anomalies",
        "Wall loss",
        "Too early to tell",
    ):
        assert words in answer.text
    assert DUCT not in answer.text
    assert "Switch off" not in answer.text


def test_a_planner_switches_a_column_off_and_on_again(town, client_as):
    def forecast():
        return up_to_date_run(town).results.get(section__code="0").expected_damages

    planner, before = client_as("planner"), forecast()
    for _ in range(2):
        assert "Switch on" in planner.post(address(town, "switch"), {"off": DUCT}, follow=True).text
    assert forecast() < 0.8 * before
    planner.post(address(town, "switch"), {"on": DUCT})
    assert forecast() == pytest.approx(before)


@pytest.mark.parametrize("heading", ["soil", "", "\0"])
def test_a_heading_that_no_section_has_is_refused(town, client_as, heading):
    answer = client_as("planner").post(address(town, "switch"), {"off": heading}, follow=True)
    town.refresh_from_db()
    assert town.attributes_off == []
    assert [message.level_tag for message in answer.context["messages"]] == ["error"]


def test_a_network_without_sections_or_damages_says_so(db, client_as):
    network, manager = make_network(), client_as("manager")
    assert "no sections yet" in manager.get(address(network)).text
    make_section(network)
    up_to_date_run(network)
    assert "nothing to explain" in manager.get(address(network)).text


def test_the_backtest_says_what_each_column_adds(town):
    rows = {row.name: row for row in Reading(run_backtest(town, 2002, 2007)).sources}
    assert list(rows) == ["Damages alone", f"With “{DUCT}”", "With “paint”", "With all of them"]
    assert rows[f"With “{DUCT}”"].error < 1
    assert rows["With “paint”"].verdict == "adds nothing"
