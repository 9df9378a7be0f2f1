"""Studies of a network's own records."""

from datetime import date

import pytest
from django.core.management import CommandError

from decision_support.studies.sources.records import causes_from_records, lifetimes_from_records
from network.pipes.models import Replacement
from tests.support.records import make_damage, make_network, make_section


def test_undamaged_sections_are_censored_and_only_first_damages_count(run, town):
    make_damage(town.sections.get(code="3"), date(2001, 1, 1), cause="Later")
    causes = run("competing_risks", "--network", "town", "--json")["causes"]
    assert list(causes) == ["A", "B"]
    assert (causes["A"]["lower"], causes["A"]["upper"]) == pytest.approx((883 / 2352, 19 / 24))


def test_late_starting_records_are_pointed_out_and_can_be_left_out(run, town):
    make_section(town, "old", commissioned=1950)
    assert "laid before their records start: 1. They are taken" in run("competing_risks", "--network", "town")
    assert run("competing_risks", "--network", "town", "--only-from-new", "--json")["observations"] == 6


def test_filters_choose_the_sections(run, town):
    def observations(*filters):
        where = [part for text in filters for part in ("--where", text)]
        return run("competing_risks", "--network", "town", *where, "--json")["observations"]

    assert observations("district=north") == 3
    assert observations("district=North", "district=South", "commissioned_to=1990") == 5
    for wrong, message in [
        ("district=West", "North, South"),
        ("colour=red", "no such option"),
        ("diameter_to=100", "No section"),
    ]:
        with pytest.raises(CommandError, match=message):
            observations(wrong)


def test_kinds_of_damage_can_stand_for_causes(run, town):
    make_damage(town.sections.get(code="sound"))
    assert list(run("competing_risks", "--network", "town", "--by", "kind", "--json")["causes"]) == [
        "Pinhole",
        "Not recorded",
    ]


def test_the_window_a_replacement_and_a_retirement_bound_each_life(run, db):
    network = make_network(observed_from=1990, observed_to=2007)
    renewed = make_section(network, "renewed", commissioned=1970, material="steel")
    Replacement.objects.create(section=renewed, date=date(2000, 12, 31), old_material="iron", old_diameter=80)
    for year in (1960, 1985, 1995, 2003, 2010):
        make_damage(renewed, date(year, 5, 1))
    make_section(network, "retired", commissioned=1992, retired=1998)
    make_section(network, "own start", commissioned=1992, observed_from=2001)
    make_section(network, "gone", commissioned=1950, retired=1980)
    make_section(network, "future", commissioned=2012)
    assert lifetimes_from_records(network, {}).columns == {
        "time": [24.5, 2.5, 6, 15],
        "event": [1, 1, 0, 0],
        "entry": [19, 0, 0, 8],
        "cause": ["Not recorded", "Not recorded", "", ""],
    }
    assert lifetimes_from_records(network, {"material": ["steel"]}).columns["time"] == [2.5]
    assert lifetimes_from_records(network, {"diameter_to": 100}).columns["time"] == [24.5]
    iron = run("life_cycle", "--network", "town", "--where", "material=iron", "--json")
    assert (iron["failures"], iron["exposure"]) == (1, 11)


def test_a_section_laid_and_damaged_in_the_last_year_counts_at_age_one(db):
    network = make_network()
    make_damage(make_section(network, commissioned=2007, length=0.001), date(2007, 9, 1), cause="Weld")
    assert causes_from_records(network, {}).columns == {"age": [1], "cause": ["Weld"]}
    assert lifetimes_from_records(network, {}).columns["time"] == [0.25]


def test_the_hazard_counts_every_damage_over_the_kilometres_in_service(run, town):
    make_damage(town.sections.get(code="3"), date(2001, 1, 1))
    result = run("life_cycle", "--network", "town", "--json")
    assert (result["failures"], result["exposure"], result["finding"]) == (6, 5 * 24 + 8, "few_failures")


@pytest.mark.parametrize("command", ["competing_risks", "life_cycle", "lifetimes"])
def test_a_network_without_damages_gets_a_plain_answer(run, db, command):
    make_section(make_network(observed_to=None))
    assert run(command, "--network", "town").startswith(("No failure is on record", "No unit has failed"))
