from datetime import date

import numpy as np
import pytest

from decision_support.assessment.records import load_records
from network.pipes.models import Diagnostic, InsertRepair, Replacement, Treatment
from tests.support.records import make_damage, make_network, make_section

pytestmark = pytest.mark.django_db


def history_of(network, only=None):
    return load_records(network, only).lives(2007.0).history


def test_each_replacement_leaves_an_ended_life_with_the_pipe_and_the_damages_that_it_had():
    network = make_network()
    make_section(network, "0")
    section = make_section(network, "1", commissioned=1960, material="PE", diameter=110)
    Replacement.objects.create(section=section, date=date(2003, 6, 10), old_material="steel", old_diameter=89)
    Replacement.objects.create(section=section, date=date(1990, 12, 1), old_material="Cast  iron")
    Replacement.objects.filter(date__year=1990).update(old_diameter=None)
    for day in date(1985, 1, 1), date(2003, 6, 10), date(2003, 6, 11):
        make_damage(section, day)

    for history in history_of(network).take(np.array([1])), history_of(network, [section.pk]):
        ended = history.ended
        assert ended.sections.commissioned.tolist() == [1960, 1990]
        assert ended.until.tolist() == [1990.0, 2002.5]
        assert ended.sections.material.tolist() == ["CAST IRON", "STEEL"]
        assert ended.sections.diameter.tolist() == [89, 89]
        assert (ended.damages.section.tolist(), ended.damages.year.tolist()) == ([0, 1], [1985, 2003])
        assert (history.sections.commissioned.tolist(), history.damages.year.tolist()) == ([2003], [2003])


def test_a_retired_section_is_an_ended_life_up_to_its_last_year():
    network = make_network()
    section = make_section(network, retired=2000)
    for year in 2000, 2001:
        make_damage(section, date(year, 11, 1))
    history = history_of(network)
    assert not len(history.sections)
    assert (history.ended.age.tolist(), history.ended.damages.year.tolist()) == ([16.5], [2000])


def test_a_replacement_after_the_window_leaves_the_old_pipe_its_whole_window():
    network = make_network()
    Replacement.objects.create(section=make_section(network), date=date(2020, 5, 1))
    history = history_of(network)
    assert (history.age.tolist(), history.ended.age.tolist()) == ([0], [24])


def test_a_damage_dated_only_to_the_year_of_a_replacement_is_the_old_pipes_and_has_no_season():
    network = make_network()
    section = make_section(network)
    Replacement.objects.create(section=section, date=date(2003, 3, 1))
    make_damage(section, date(2003, 7, 1), date_precision="year")
    make_damage(section, date(2004, 7, 1), date_precision="month")
    assert history_of(network).ended.damages.year.tolist() == [2003]
    assert load_records(network).damages.season_known.tolist() == [False, True]


def test_an_anomaly_that_is_also_a_logged_damage_counts_once():
    network = make_network()
    section = make_section(network)
    for day, reported, confirmed in (
        (date(2001, 7, 1), 9, 5),
        (date(2004, 7, 1), 0, None),
        (date(2020, 7, 1), 4, None),
    ):
        Diagnostic.objects.create(
            section=section,
            date=day,
            method="in_line",
            anomalies_reported=reported,
            anomalies_confirmed=confirmed,
        )
    for day in date(2001, 1, 10), date(2001, 7, 2), date(2001, 9, 1), date(2004, 7, 2):
        make_damage(section, day)
    make_damage(section, date(2001, 1, 1), date_precision="year")
    assert history_of(network).surveys.found == pytest.approx([2, 0, np.nan], nan_ok=True)


def test_evidence_follows_its_life_and_a_switched_off_attribute_is_left_out():
    network = make_network(attributes_off=["score"])
    line = {"type": "LineString", "coordinates": [[30.0, 60.0], [30.002, 60.0]]}
    section = make_section(network, "1", attributes={"soil": "clay", "score": 5}, geometry=line)
    lines = {
        "type": "MultiLineString",
        "coordinates": [line["coordinates"], [[30.002, 60.0], [30.004, 60.0]]],
    }
    make_section(network, "2", attributes={"depth": 1.5}, geometry=lines)
    make_damage(section, date(1970, 1, 1))
    make_damage(section, date(1990, 1, 1))
    Replacement.objects.create(section=section, date=date(2000, 6, 1))
    for year, kind in (1995, "lining"), (2003, "cathodic"):
        Treatment.objects.create(section=section, date=date(year, 6, 1), kind=kind)
    damage = make_damage(section, date(2005, 1, 1), position=50)
    InsertRepair.objects.create(section=section, date=damage.date, damage=damage, position=50, length=4)

    history = history_of(network)
    assert {name: each.tolist() for name, each in history.attributes.items()} == {
        "depth": [None, 1.5],
        "soil": ["clay", None],
    }
    assert (history.treatments.kind.tolist(), history.ended.treatments.kind.tolist()) == (
        ["cathodic"],
        ["lining"],
    )
    assert (history.earlier_damages.tolist(), history.ended.earlier_damages.tolist()) == ([2, 0], [1])
    assert history.inserts.position.tolist() == [48]
    assert np.diff(history.location, axis=0)[0] == pytest.approx([55.6, 0], abs=0.1)
