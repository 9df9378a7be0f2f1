from datetime import date

import pytest
from django.core.exceptions import ValidationError

from decision_support.assessment.recomputing import up_to_date_run
from decision_support.planning import actions
from decision_support.planning.freshness import changes_since
from decision_support.planning.models import Line, Pin, Plan, Scenario
from decision_support.planning.refusals import Refusal
from network.history.changes import change_set
from network.history.deletion import Refused, delete_record
from network.history.models import Source
from network.history.undo import undo
from network.pipes.models import Replacement
from tests.decision_support.planning.town import make_scenario, make_town, solved, url, years_of
from tests.support.records import make_damage


def changes(scenario):
    return changes_since(Plan.objects.get(scenario=scenario))


def test_an_approved_plan_refuses_every_change(town, person):
    scenario = actions.approve(solved(make_scenario(town, pins={"A": 2009})), person("planner"))
    for change in (
        lambda: actions.save_scenario(scenario),
        lambda: actions.delete_scenario(scenario),
        lambda: actions.start_solving(scenario, None),
        lambda: actions.set_pin(Pin(scenario=scenario, section=town.sections.get(code="B"))),
        lambda: actions.remove_pin(scenario.pins.get()),
        lambda: actions.approve(scenario, person("admin")),
    ):
        with pytest.raises(Refusal, match="frozen"):
            change()


def test_only_the_plan_that_was_read_and_that_fits_the_terms_is_approved(town, draft, person):
    planner, read = person("planner"), draft.plan.pk
    with pytest.raises(Refusal, match="Solve the scenario"):
        actions.approve(make_scenario(town), planner)
    actions.set_pin(Pin(scenario=draft, section=town.sections.get(code="A")))
    with pytest.raises(Refusal, match="Solve the scenario"):
        actions.approve(draft, planner, read)
    actions.start_solving(draft, planner)
    with pytest.raises(Refusal, match="being solved"):
        actions.approve(draft, planner, read)
    again = solved(draft)
    with pytest.raises(Refusal, match="solved again"):
        actions.approve(draft, planner, read)
    assert actions.approve(draft, planner, again.plan.pk).approved_by == planner


def test_an_approved_plan_keeps_its_figures_and_names_what_has_moved_on(town, approved):
    before = list(Line.objects.order_by("pk").values()), Plan.objects.get().stored_figures
    make_town("elsewhere")
    assert changes(approved) == ""

    make_damage(town.sections.get(code="new"))
    price = town.prices.first()
    price.replacement *= 2
    price.save()
    delete_record(town.sections.get(code="old"))
    up_to_date_run(town)
    assert changes(approved).endswith(": sections (−1), damages (+1), prices.")
    assert (list(Line.objects.order_by("pk").values()), Plan.objects.get().stored_figures) == before


def test_work_marked_as_done_starts_the_sections_new_life(town, approved):
    line = approved.plan.lines.get(code="A")
    actions.mark_done(line, date(2008, 7, 1), cost=5_200_000, code="Act 7")
    assert list(town.replacements.values_list("section__code", "cost", "code")) == [("A", 5_200_000, "Act 7")]
    assert approved.plan.lines.replacements().get(code="A").done_on == date(2008, 7, 1)
    result = up_to_date_run(town).results.get(section=line.section)
    assert (result.commissioned, result.damages) == (2008, 0)
    assert "A" not in years_of(solved(actions.copy_scenario(approved)))
    with pytest.raises(Refusal, match="recorded already"):
        actions.mark_done(line, date(2008, 7, 2))


def test_deleting_the_replacement_makes_the_work_undone(approved):
    delete_record(actions.mark_done(approved.plan.lines.get(code="A"), date(2008, 7, 1)))
    assert approved.plan.lines.replacements().get(code="A").done_on is None


@pytest.mark.parametrize("day", [date(1979, 1, 1), date(2199, 1, 1)])
def test_work_cannot_be_done_before_the_pipe_was_laid_or_in_the_future(town, approved, day):
    with pytest.raises(ValidationError) as refusal:
        actions.mark_done(approved.plan.lines.get(code="A"), day)
    assert list(refusal.value.message_dict) == ["date"]
    assert not town.replacements.exists()


def test_a_drafts_work_cannot_be_marked_as_done(draft):
    with pytest.raises(Refusal, match="approved plan"):
        actions.mark_done(draft.plan.lines.get(code="A"), date(2008, 7, 1))


def test_a_copy_is_a_draft_with_the_pins_that_are_still_to_do(town, person):
    scenario = solved(make_scenario(town, pins={"A": 2008, "B": 2009, "old": None}, name="x" * 100))
    scenario = actions.approve(scenario, person("planner"))
    actions.mark_done(scenario.plan.lines.get(code="A"), date(2008, 7, 1))
    copy = Scenario.objects.get(pk=actions.copy_scenario(scenario).pk)
    assert (copy.approved_at, copy.budgets) == (None, scenario.budgets)
    assert dict(copy.pins.values_list("section__code", "year")) == {"B": 2009, "old": None}


def test_the_history_page_cannot_thaw_an_approved_plan_and_can_restore_its_network(town, person):
    planner = person("planner")
    scenario = make_scenario(town)
    with change_set(Source.PAGE, planner) as pinning:
        actions.set_pin(Pin(scenario=scenario, section=town.sections.get(code="A"), year=2009))
    with change_set(Source.PAGE, planner) as approving:
        scenario = actions.approve(solved(scenario), planner)
    for changes_made in (pinning, approving):
        with pytest.raises(Refused, match="approved"):
            undo(changes_made, planner)

    planned = years_of(scenario)
    with change_set(Source.PAGE, planner) as deleting:
        delete_record(town)
    undo(deleting, planner)
    restored = Scenario.objects.get()
    assert (restored.approved_by, restored.pins.count(), years_of(restored)) == (planner, 1, planned)


def test_a_pin_that_was_removed_before_the_approval_does_not_come_back(town, person):
    planner, scenario = person("planner"), make_scenario(town, pins={"A": 2009, "B": 2009})
    with change_set(Source.PAGE, planner) as unpinning:
        actions.remove_pin(scenario.pins.get(section__code="A"))
    actions.approve(solved(scenario), planner)
    with pytest.raises(Refused, match="approved"):
        undo(unpinning, planner)

    with change_set(Source.PAGE, planner) as deleting:
        delete_record(town.sections.get(code="B"))
    undo(deleting, planner)
    assert [pin.section.code for pin in scenario.pins.all()] == ["B"]


def test_a_plans_own_work_is_no_change_of_its_data_and_other_work_is(town, approved):
    town.sections.update(material="steel")
    done = actions.mark_done(approved.plan.lines.get(code="A"), date(2008, 7, 1))
    assert (done.old_diameter, done.old_material) == (done.section.diameter, "steel")
    assert changes(approved) == ""
    Replacement.objects.create(section=town.sections.get(code="new"), date=date(2008, 7, 1))
    assert changes(approved).endswith("replacements (+1).")


def test_an_approval_is_withdrawn_with_a_reason_that_stays_on_record(approved, person, client_as):
    client, address = client_as("planner", "vera"), url("withdraw_approval", approved)
    assert list(client.post(address, {"reason": " "}).context["form"].errors) == ["reason"]
    page = client.post(address, {"reason": "The budget was cut"}, follow=True).text
    assert "Approved by planner on" in page
    assert "withdrawn by vera" in page
    assert "The budget was cut" in page
    scenario = Scenario.objects.get()
    assert (scenario.approved_at, scenario.plan) == (None, approved.plan)
    with pytest.raises(Refusal, match="not approved"):
        actions.withdraw_approval(scenario, "Again")
    with pytest.raises(Refused, match="approved"):
        undo(scenario.withdrawals.get().history.get().change_set, person("admin"))
    assert actions.approve(solved(scenario), person("planner")).withdrawals.count() == 1
