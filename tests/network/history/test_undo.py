from datetime import date

import pytest
from django.core.management import call_command
from django.db import connection
from django.db.models import Q
from django.test.utils import CaptureQueriesContext
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from decision_support.assessment.defaults import settings_of
from decision_support.planning.models import Attempt, Scenario
from decision_support.studies.models import Study
from network.history.changes import change_set, changed_in_bulk
from network.history.deletion import Refused, delete_record
from network.history.models import ChangeSet, Source
from network.history.record import EditConflict, content_fields, record_models
from network.history.undo import may_undo, undo
from network.jobs.models import Job
from network.pipes.models import Damage, InsertRepair, Network, Section
from tests.support.records import make_damage, make_example_section, make_network, make_section


@pytest.fixture
def section(db):
    section = make_section(make_network(), geometry={"type": "LineString", "coordinates": [[1, 2], [3, 4]]})
    damage = make_damage(section, cost="10.50", cause="коррозия")
    InsertRepair.objects.create(section=section, damage=damage, date=damage.date, length=0.1 + 0.2)
    return section


@pytest.fixture
def planner(person):
    return person("planner")


def everything():
    return {
        model: list(model.objects.order_by("pk").values("pk", *(x.attname for x in content_fields(model))))
        for model in record_models()
    }


def done(action, user=None):
    with change_set(Source.PAGE, user) as changes:
        action()
    return changes


def edit(record, user=None, **values):
    record.refresh_from_db()
    for name, value in values.items():
        setattr(record, name, value)
    return done(record.save, user)


def imported(tmp_path, kind, text):
    path = tmp_path / f"{kind}.csv"
    path.write_text(text, encoding="utf-8")
    call_command(f"import_{kind}", str(path), "--network", "town", verbosity=0)
    return ChangeSet.objects.filter(source=Source.IMPORT).first()


@pytest.mark.parametrize("model", [Network, Section, Damage, InsertRepair])
def test_a_deletion_is_undone_with_all_that_went_with_it_and_can_be_done_again(section, planner, model):
    before = everything()
    deletion = done(lambda: delete_record(model.objects.get()))
    assert not InsertRepair.objects.exists()
    after = everything()
    undoing = undo(deletion, planner)
    assert everything() == before
    assert ChangeSet.objects.filter(pk=undoing.pk, undoes=deletion, user=planner).exists()
    undo(undoing, planner)
    assert everything() == after


def test_rows_that_are_not_records_come_back_too(section, planner):
    network = section.network
    scenario = Scenario.objects.create(network=network, name="base", first_year=2008, budgets=[1e6])
    attempt = Attempt.objects.create(scenario=scenario, job=Job.objects.create(kind="any"))
    study = Study.objects.create(network=network, name="causes", kind="competing_risks")
    deletion = done(lambda: delete_record(network))
    assert (Attempt.objects.count(), Study.objects.get().network) == (0, None)
    undo(deletion, planner)
    assert Attempt.objects.get(scenario=scenario, job=attempt.job) == attempt
    assert Study.objects.get(network=network) == study


def test_a_row_whose_other_parent_has_gone_stays_away(section, planner):
    scenario = Scenario.objects.create(network=section.network, name="base", first_year=2008, budgets=[1e6])
    Attempt.objects.create(scenario=scenario, job=Job.objects.create(kind="any"))
    deletion = done(lambda: delete_record(scenario))
    Job.objects.all().delete()
    undo(deletion, planner)
    assert (Scenario.objects.count(), Attempt.objects.count()) == (1, 0)


@pytest.mark.parametrize("many", [0, 1000])
def test_a_whole_import_is_undone_and_says_so(section, planner, tmp_path, monkeypatch, many):
    monkeypatch.setattr("network.history.undo.MANY", many)
    before, told = everything(), set()
    sections = imported(tmp_path, "sections", "code,commissioned,length\n1,1985,900\n2,1990,50\n")
    damages = imported(tmp_path, "damages", "section,date,insert_length\n2,2001-01-01,3\n1,2002-01-01,\n")
    with pytest.raises(Refused, match=r"would also delete later entries: .* section 2"):
        undo(sections, planner)

    def listen(sender, **kwargs):
        told.add(sender)

    changed_in_bulk.connect(listen)
    undo(damages, planner)
    undo(sections, planner)
    assert everything() == before
    assert told == {Section, Damage, InsertRepair}


def test_a_later_edit_is_never_lost_but_can_be_undone_first(section, planner):
    first, second = edit(section, name="first"), edit(section, length=2000)
    before = everything()
    with pytest.raises(Refused, match="lose later changes to: Section 1"):
        undo(first, planner)
    assert everything() == before
    undo(second, planner)
    undo(first, planner)
    assert Section.objects.values_list("name", "length").get() == ("", 1000)
    with pytest.raises(Refused, match="nothing to undo"):
        undo(first, planner)


def test_a_form_opened_before_an_undo_is_stale_after_it(section, planner):
    undo(edit(section, name="first"), planner)
    with pytest.raises(EditConflict):
        section.save()


def test_a_code_that_was_taken_meanwhile_stops_the_undo(section, planner):
    deletion = done(lambda: delete_record(section))
    make_section(section.network, section.code)
    with pytest.raises(Refused, match="has that code"):
        undo(deletion, planner)
    assert not Damage.objects.exists()


def test_a_damage_cannot_come_back_before_its_section(section, planner):
    first = done(lambda: delete_record(Damage.objects.get()))
    second = done(lambda: delete_record(section))
    with pytest.raises(Refused, match=r"deleted since \(section\)"):
        undo(first, planner)
    undo(second, planner)
    undo(first, planner)
    assert InsertRepair.objects.get().damage == Damage.objects.get()


def test_an_edit_of_a_record_with_no_earlier_version_is_not_taken_for_its_creation(section, planner):
    Section.history.all().delete()
    with pytest.raises(Refused, match="no earlier version"):
        undo(edit(section, name="first"), planner)


def test_a_frozen_record_is_not_undone(section, planner, monkeypatch):
    monkeypatch.setattr(Section, "frozen", Q(name="approved"))
    with pytest.raises(Refused, match="Section 1 is approved"):
        undo(edit(section, name="approved"), planner)


@settings(max_examples=12, suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow])
@given(st.lists(st.lists(st.tuples(st.sampled_from("aedm"), st.sampled_from("12")), max_size=4), max_size=3))
def test_any_run_of_changes_is_undone_last_first(section, planner, change_sets):
    def act(action, code):
        found = Section.objects.filter(code=code).first() or make_section(section.network, code)
        if action == "a":
            make_damage(found)
        elif action == "e":
            found.length += 1
            found.save()
        elif action == "d":
            delete_record(found)
        elif damage := Damage.objects.first():
            damage.section = found
            damage.save()

    steps = []
    for actions in change_sets:
        before = everything()
        with change_set(Source.API) as changes:
            for action in actions:
                act(*action)
        if everything() != before:
            steps.append((changes, before))
    for changes, before in reversed(steps):
        undo(changes, planner)
        assert everything() == before


def test_a_crew_may_undo_only_what_it_did_to_its_own_entries(section, person, planner):
    crew = person("crew")
    own = done(lambda: make_damage(section, date(2001, 1, 1)), crew)
    assert may_undo(crew, own)
    assert not may_undo(person("crew", "other"), own)
    assert not may_undo(crew, edit(Damage.objects.get(created_by=crew), planner, cause="frost"))
    assert not may_undo(crew, edit(section, crew, name="from when they were a planner"))


def test_deleting_and_undoing_take_as_many_queries_for_many_records_as_for_few(section, planner):
    large = make_example_section(section.network)
    for damage in large.damages.all():
        InsertRepair.objects.create(section=large, damage=damage, date=damage.date, length=1)

    def queries(record):
        with CaptureQueriesContext(connection) as made:
            undo(done(lambda: delete_record(record)), planner)
        return len(made)

    assert queries(section) == queries(large)


def test_a_networks_creation_is_undone_with_its_example_prices_but_not_with_someones_own(planner):
    created = done(make_network, planner)
    network = Network.objects.get()
    settings_of(network)
    before = everything()
    edited = edit(network.prices.first(), planner, repair=123)
    with pytest.raises(Refused, match="later entries"):
        undo(created, planner)
    undo(edited, planner)
    undone = undo(created, planner)
    assert not Network.objects.exists()
    undo(undone, planner)
    assert everything() == before
