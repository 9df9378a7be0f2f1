import pytest

from network.history.changes import change_set
from network.history.models import ChangeSet, Source
from network.history.record import EditConflict
from network.pipes.models import Section
from tests.support.records import make_damage, make_network, make_section

pytestmark = pytest.mark.django_db


def test_the_second_of_two_editors_is_refused():
    first = make_section(make_network())
    second = Section.objects.get()
    first.name = "first"
    first.save()
    second.name = "second"
    with pytest.raises(EditConflict):
        second.save()
    assert Section.objects.get().name == "first"


def test_an_action_is_one_change_set_with_its_author(person):
    section, crew = make_section(make_network()), person("crew")
    with change_set(Source.PAGE, crew) as changes:
        damages = [make_damage(section), make_damage(section)]
    assert {damage.history.get().change_set_id for damage in damages} == {changes.pk}
    assert ChangeSet.objects.get(pk=changes.pk).user == damages[0].created_by == crew


def test_a_crew_may_correct_only_its_own_entries(person):
    with change_set(Source.PAGE, person("crew")):
        section = make_section(make_network())
        damage = make_damage(section)
    assert damage.may_be_changed_by(person("crew"))
    assert damage.may_be_changed_by(person("planner"))
    assert not damage.may_be_changed_by(person("crew", "other"))
    assert not section.may_be_changed_by(person("crew"))
