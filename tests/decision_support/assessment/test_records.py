from datetime import date

import numpy as np
import pytest

from decision_support.assessment.records import load_records
from network.pipes.models import Replacement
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
