import re
from datetime import date

import pytest
from django.urls import reverse

from network.pipes.models import Diagnostic, InsertRepair, Replacement
from tests.support.cards import assess, read, set_plain_prices, source
from tests.support.records import make_damage, make_network, make_section

pytestmark = [pytest.mark.django_db, pytest.mark.filterwarnings("error::RuntimeWarning")]

BUNCHED = [126, 154, 131, 410, 138, 144, 149]


@pytest.fixture
def planner(client_as):
    return client_as("planner")


def section_with(positions):
    network = make_network(observed_from=2011, observed_to=2025)
    section = make_section(network, length=500)
    for index, position in enumerate(positions):
        make_damage(section, date(2012 + 2 * index, 6, 1), position=position)
    for index in range(12):
        make_damage(make_section(network, f"other {index}", length=500), date(2013 + index, 6, 1))
    set_plain_prices(network)
    assess(network)
    return section


def test_the_card_offers_the_stretch_with_its_price_and_saving(planner):
    section = section_with(BUNCHED)
    text = read(planner, section)
    assert "Replace 40 m, from 120 to 160. That costs 51,000 RUB and saves about" in text
    assert "6 of 7 damages lie between 120 and 160 m" in text
    page = planner.get(section.get_absolute_url()).context
    verdict, offer = page["verdict"], page["offer"]
    assert verdict.gain < offer.gain < offer.stretch.share * verdict.running_cost
    assert 'x="24.00%" width="8.00%"' in source(planner, section)


def test_a_planner_splits_there_and_the_stretch_then_heads_the_list(planner, client_as):
    section = section_with(BUNCHED)
    split = reverse("pipes:section_split", args=[section.pk])
    assert f"{split}?at=120&amp;at=160" in source(planner, section)
    assert split not in source(client_as("manager"), section)
    planner.post(split, {"at": "120; 160"})
    first, *others = assess(section.network).results.order_by("priority")
    assert (first.length, first.damages, first.cost) == (40, 6, 51_000)
    assert first.gain > 0 > max(other.gain for other in others)


def test_where_all_of_it_should_go_the_stretch_is_not_put_first(planner):
    section = section_with(BUNCHED)
    set_plain_prices(section.network, replacement=1)
    assess(section.network)
    text = read(planner, section)
    assert "See the stretch" not in text
    assert "Replace the whole section saves most" in text
    set_plain_prices(section.network, replacement=100)
    assess(section.network)
    assert "For less money Replace 40 m" in read(planner, section)


def test_the_offer_goes_once_an_insert_or_a_replacement_has_renewed_the_stretch(planner):
    section = section_with(BUNCHED)
    InsertRepair.objects.create(section=section, date=date(2025, 7, 1), position=120, length=40)
    text = read(planner, section)
    assert "Replace 40 m" not in text
    assert "damage in pipe renewed since" in text
    Replacement.objects.create(section=section, date=date(2025, 8, 1))
    assert "Metres from the start" not in read(planner, section)


def test_scattered_damages_are_drawn_with_the_findings_and_get_no_offer(planner):
    section = section_with([20, 130, None, 260, 390, 480])
    Diagnostic.objects.create(section=section, date=date(2020, 7, 1), method="in_line", findings=[250.5])
    text = read(planner, section)
    assert "bunch no more than chance allows" in text
    assert "damages with no position: 1" in text
    assert len(re.findall("<circle class=.along", source(planner, section))) == 5
    assert 'class="along-finding" x="50.10%"' in source(planner, section)


def test_one_position_for_all_is_questioned(planner):
    assert "check that it was measured" in read(planner, section_with([0] * 5))
