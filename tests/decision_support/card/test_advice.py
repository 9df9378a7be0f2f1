import re
from datetime import date

import pytest
from django.utils import timezone

from network.common.figures import money
from network.pipes.models import Replacement
from tests.support.cards import assess, charts, read, set_plain_prices, traces
from tests.support.records import make_damage, make_example_section, make_network, make_section

pytestmark = [pytest.mark.django_db, pytest.mark.filterwarnings("error::RuntimeWarning")]


@pytest.fixture
def planner(client_as):
    return client_as("planner")


@pytest.fixture
def example():
    section = make_example_section(make_network())
    set_plain_prices(section.network)
    return section


def spaced(text):
    return " ".join(text.split())


@pytest.mark.parametrize("method", ["pooled", "published"])
def test_the_card_leads_with_the_year_priority_and_cost_that_the_list_has(example, planner, method):
    make_section(example.network, "young", commissioned=2005)
    set_plain_prices(example.network, replacement=40_000)
    for result in assess(example.network, method=method).results.all():
        text = read(planner, result.section)
        assert re.search(rf"(Replace in|The advised year is) {result.advised_year}\b", text)
        assert f"Priority {result.priority} of 2" in text
        assert spaced(f"Cost of replacing it {money(result.cost, 'RUB')}") in text
        assert f"optimal age T₀ = {result.optimal_age:.1f} years" in text
        if result.advised_earliest != result.advised_latest:
            assert re.search(
                rf"{result.advised_year}(, likely {result.advised_earliest}|, though|; it could)", text
            )


def test_a_section_long_overdue_is_advised_for_this_year_and_due_in_every_case(example, planner):
    result = assess(example.network).results.get()
    text = read(planner, example)
    assert result.replace_year < timezone.localdate().year
    assert f"Replace in {timezone.localdate().year}. It is already due" in text
    assert "Due in every case" in text
    assert "Remaining economic life, years 0" in text
    assert "Damages expected in 2008" in text
    assert "They take the next pipe" not in text
    assert "rests mostly on general assumptions" in text


def test_the_cases_move_the_year_and_each_is_what_that_setting_would_give(example, planner):
    set_plain_prices(example.network, replacement=90_000)
    own = assess(example.network, method="published").results.get().advised_year
    text = read(planner, example)
    assert f"Discount rate 0% as set {own}" in text
    assert "With other assumptions the year runs from" in text
    assert "Due in every case" not in text
    at_six = assess(example.network, discount_rate=0.06).results.get().advised_year
    assert at_six > own
    assert f"Discount rate 6% {at_six}" in text
    set_plain_prices(example.network, replacement=90_000, repair=50_000)
    doubled = assess(example.network, discount_rate=0).results.get().advised_year
    assert doubled < own
    assert f"Damage costs doubled {doubled}" in text
    assess(example.network, discount_rate=0.045)
    assert "Discount rate 4.5% as set" in read(planner, example)


def test_the_chart_crosses_in_the_advised_year(example, planner):
    set_plain_prices(example.network, replacement=90_000)
    year = assess(example.network, method="published").results.get().advised_year
    lines = traces(charts(planner, example, "options")["Keep or replace, year by year"])
    keeping, new = lines["Keeping this pipe"], lines["A typical new pipe at its best"]["y"][0]
    assert year > keeping["x"][0]
    assert next(x for x, y in zip(keeping["x"], keeping["y"], strict=True) if y >= new) == year


def test_a_section_that_does_not_age_is_kept(planner):
    section = make_section(make_network())
    make_damage(section)
    assess(section.network, method="published")
    text = read(planner, section)
    assert "Keep it in service." in text
    assert "No year is in sight" in text
    assert "pays in none of the cases" in text
    assert "still falling at 150 years" in read(planner, section, "evidence")
    assert "at least three different years" in read(planner, section, "parameters")


def test_a_bad_pipe_that_does_not_age_is_due_and_the_card_says_why_omega_disagrees(planner):
    network = make_network()
    bad = make_section(network, length=20)
    make_section(network, "sound", length=5000)
    for year in range(1984, 2008):
        make_damage(bad, date(year, 6, 1))
    set_plain_prices(network)
    assess(network, method="published")
    text = read(planner, bad)
    assert "It is already due" in text
    assert "condition ω = 1.000. They take the next pipe to be just like this one" in text


def test_a_pipe_that_never_broke_is_not_blamed_for_its_record(example, planner):
    quiet = [
        make_section(
            example.network, f"{laid} {length}", commissioned=laid, length=length, observed_from=2007
        )
        for laid in (1900, 1983, 2006)
        for length in (1, 300)
    ]
    assess(example.network)
    for section in quiet:
        effect = re.search(
            r"Its own record .*? (raises it|lowers it|little effect) × ([\d.]+)", read(planner, section)
        )
        assert float(effect[2]) <= 1, section


def test_after_a_replacement_the_card_is_the_new_pipes(example, planner):
    year = timezone.localdate().year
    Replacement.objects.create(section=example, date=date(year, 1, 1))
    assess(example.network)
    text = read(planner, example)
    assert f"Relaid in {year}" in text
    assert "already due" not in text
    assert text.count("counts for the network, not for the new pipe") == 17
