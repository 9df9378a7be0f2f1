import io
from decimal import Decimal

import openpyxl
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from decision_support.planning.models import Decision, Scenario
from tests.decision_support.planning.town import SECTIONS, THIS_YEAR, make_scenario, solved, url, years_of

FORM = {"name": "Lean", "first_year": THIS_YEAR, "years": 3, "budget": "8 000 000", "time_limit": 20}


@pytest.mark.parametrize(("language", "typed"), [("en", "1,500,000.50"), ("ru", "1\u00a0500\u00a0000,50")])
def test_the_form_takes_one_budget_and_exceptions_as_people_type_them(town, client_as, language, typed):
    form = FORM | {"budget_1": typed, "budget_2": "0", "budget_5": "7"}
    client = client_as("planner")
    client.post(reverse("planning:add", args=[town.pk]), form, headers={"accept-language": language})
    scenario = Scenario.objects.get()
    assert scenario.budgets == [8_000_000, Decimal("1500000.50"), 0]
    assert scenario.is_solving
    assert typed[:-1] in client.get(url("edit", scenario), headers={"accept-language": language}).text


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("budget", "-1"),
        ("budget", "nan"),
        ("budget", "1,5"),
        ("years", 31),
        ("budget_0", "x"),
        ("budget", ""),
        ("first_year", THIS_YEAR - 1),
    ],
)
def test_a_bad_value_is_refused_at_its_field(town, client_as, field, value):
    response = client_as("planner").post(reverse("planning:add", args=[town.pk]), FORM | {field: value})
    assert list(response.context["form"].errors) == [field]
    assert not Scenario.objects.exists()


def test_renaming_keeps_the_plan_and_a_stale_form_overwrites_nothing(town, client_as):
    draft = solved(make_scenario(town, first_year=THIS_YEAR))
    client, form = client_as("planner"), FORM | {"years": 2, "version": draft.version}
    client.post(url("edit", draft), form)
    assert not Scenario.objects.get().is_solving
    assert "someone else changed" in client.post(url("edit", draft), form | {"name": "Late"}).text
    assert Scenario.objects.get().name == "Lean"


def test_a_pin_replaces_the_sections_earlier_one_and_outdates_the_plan(draft, client_as):
    client = client_as("planner")
    assert (
        "no section with the code Z" in client.post(url("pins", draft), {"section": "Z", "year": 2008}).text
    )
    client.post(url("pins", draft), {"section": "A", "year": 2009})
    page = client.post(url("pins", draft), {"section": "A", "year": ""}, follow=True).text
    assert list(draft.pins.values_list("year", flat=True)) == [None]
    assert "have changed since this plan was solved" in page
    page = client.post(url("unpin", draft, draft.pins.get().pk), follow=True).text
    assert "have changed since this plan was solved" not in page


@pytest.mark.parametrize("route", ["summary", "projects", "replacements", "inspections", "map", "report"])
def test_a_page_with_money_marks_example_prices_and_keeps_names_as_text(draft, client_as, route):
    page = client_as("manager").get(url(route, draft)).text
    assert "are examples" in page
    assert "<b>Street" not in page
    assert url("edit", draft) not in page


@pytest.mark.parametrize("route", ["projects", "replacements", "inspections", "map", "report", "export"])
def test_an_unsolved_scenario_leads_back_to_its_first_page(town, client_as, route):
    scenario = make_scenario(town)
    assert "no plan yet" in client_as("manager").get(url(route, scenario), follow=True).text


def test_a_budget_of_nothing_says_why_nothing_is_replaced(town, client_as):
    scenario = solved(make_scenario(town, budgets=[0]))
    page = client_as("manager").get(url("report", scenario)).text
    assert "Replace nothing in 2008: no section that is worth replacing fits the budget." in page


def test_the_replacements_are_filtered_by_year_and_searched(draft, client_as):
    def codes(**query):
        table = client_as("manager").get(url("replacements", draft), query).context["table"]
        return {row.record.code for row in table.rows}

    assert codes(year=2009) == {code for code, year in years_of(draft).items() if year == 2009}
    assert codes(q="street 0") == {"A"}


def test_queries_do_not_grow_with_the_rows(town, client_as):
    client = client_as("planner")

    def queries(address):
        client.get(address)
        with CaptureQueriesContext(connection) as made:
            client.get(address)
        return len(made)

    few = solved(make_scenario(town, budgets=[3e6], pins={"old": None}))
    index = queries(reverse("planning:index", args=[town.pk]))
    many = solved(make_scenario(town, budgets=[1e9], pins={"old": 2008, "new": 2008}))
    assert queries(reverse("planning:index", args=[town.pk])) == index
    for route in ("projects", "replacements", "inspections", "pins", "report", "export"):
        assert queries(url(route, many)) <= queries(url(route, few))


def test_a_comparison_names_the_cheaper_plan_and_the_sections_that_differ(town, client_as):
    draft = solved(make_scenario(town, diagnostics_budget=0))
    lean = solved(make_scenario(town, budgets=[3e6, 0], diagnostics_budget=0, name="Lean"))
    short = solved(make_scenario(town, budgets=[3e6]))
    client, address = client_as("manager"), reverse("planning:compare", args=[town.pk])
    page = client.get(address, {"scenario": [draft.pk, lean.pk]})
    assert "“Base” has the lowest total cost" in page.text
    ours, theirs = years_of(draft), years_of(lean)
    assert {row["label"]: row["years"] for row in page.context["differences"]} == {
        code: [ours.get(code), theirs.get(code)] for code in SECTIONS if ours.get(code) != theirs.get(code)
    }
    assert "not like for like" in client.get(address, {"scenario": [draft.pk, short.pk]}).text
    assert "Tick from 2" in client.get(address, {"scenario": [draft.pk, "x"]}, follow=True).text


def test_the_workbook_holds_the_plan_in_the_readers_language_with_text_as_text(approved, client_as):
    response = client_as("manager").get(url("export", approved), headers={"accept-language": "ru"})
    book = openpyxl.load_workbook(io.BytesIO(response.content))
    rows = list(book["Замены"].iter_rows(min_row=2))
    assert {row[1].value: row[0].value for row in rows} == years_of(approved)
    assert {row[1].data_type for row in rows if row[1].value == "=C"} == {"s"}
    assert sum(row[9].value for row in rows) == pytest.approx(sum(approved.plan.figures.plan.spend))


def test_a_decision_is_recorded_with_its_author_and_shown_on_the_card(town, approved, client_as):
    section, client = town.sections.get(code="A"), client_as("planner", "vera")
    address = reverse("planning:decide", args=[section.pk])
    form = {"verdict": "extend", "repairs": "Two inserts", "reason": "Wall at 80%", "date": "2007-09-01"}
    assert list(client.post(address, form).context["form"].errors) == ["extension"]
    card = client.post(address, form | {"extension": 3}, follow=True).text
    for text in (
        "Extend by 3 years",
        "vera",
        "Two inserts",
        "Wall at 80%",
        f"replace in {years_of(approved)['A']}",
    ):
        assert text in card
    client.post(address, form | {"verdict": "replace", "extension": 3})
    assert list(Decision.objects.values_list("verdict", "extension")) == [("replace", None), ("extend", 3)]


def test_a_draft_is_deleted_and_an_approved_plan_is_not(town, approved, client_as):
    client = client_as("planner")
    client.post(url("delete", solved(make_scenario(town))))
    assert "frozen" in client.post(url("delete", approved), follow=True).text
    assert list(Scenario.objects.all()) == [approved]


@pytest.mark.parametrize("years", [1, 7, 30])
def test_the_map_puts_each_section_in_the_class_of_its_year(town, client_as, years):
    last = 2007 + years
    scenario = solved(make_scenario(town, budgets=[4e7] * years, pins={"new": last, "old": None}))
    drawn = client_as("manager").get(url("map_data", scenario)).json()
    labels = {
        tip.split(" · ")[-1]: drawn["head"]["classes"][kind]["label"] for _, kind, tip, _ in drawn["sections"]
    }
    assert labels["old"] == "Not in the plan"
    assert labels["A"] == "2008"
    assert labels["new"].endswith(str(last))


def test_a_plan_that_its_pins_make_dearer_than_doing_nothing_says_so(town, client_as):
    scenario = solved(make_scenario(town, budgets=[1e7], pins={"new": 2008}))
    page = client_as("manager").get(url("summary", scenario))
    assert "more than doing nothing" in page.text
    savings = {course["name"]: course["saving"] for course in page.context["courses"]}
    assert savings["This plan"] == savings["Only the pinned work"] < savings["Doing nothing"] == 0


def test_a_failure_is_shown_until_its_cause_is_changed(draft, client_as):
    client = client_as("planner")
    client.post(url("pins", draft), {"section": "new", "year": 2008})
    assert "Move or remove a pin" in client.get(url("summary", solved(draft))).text
    page = client.post(url("unpin", draft, draft.pins.get().pk), follow=True).text
    assert "Move or remove a pin" not in page
    assert url("approve", draft, draft.plan.pk) in page


def test_a_pin_beyond_the_last_year_that_can_be_stored_is_refused_at_its_field(town, client_as):
    scenario = make_scenario(town, first_year=2200)
    response = client_as("planner").post(url("pins", scenario), {"section": "A", "year": 2201})
    assert list(response.context["form"].errors) == ["year"]


def test_a_comparison_counts_the_surveys_and_names_no_winner_inside_the_gap(town, client_as):
    bare = solved(make_scenario(town, budgets=[3e6], diagnostics_budget=0, name="Bare"))
    surveyed = solved(make_scenario(town, budgets=[3e6], name="Surveyed"))
    client, address = client_as("manager"), reverse("planning:compare", args=[town.pk])
    both = {"scenario": [bare.pk, surveyed.pk]}
    assert "“Surveyed” has the lowest total cost" in client.get(address, both).text
    bare.plan.stored_figures["bound"] -= 2 * surveyed.plan.figures.inspections.saving
    bare.plan.save()
    assert "cannot be told apart" in client.get(address, both).text


def test_pages_do_not_plan_a_year_that_has_passed(draft, client_as):
    client = client_as("planner")
    assert client.post(url("solve", draft)).url == url("edit", draft)
    client.post(url("copy", draft))
    assert Scenario.objects.first().years == range(THIS_YEAR, THIS_YEAR + 2)


def test_no_worse_than_today_is_answered_with_a_budget(town, client_as):
    client = client_as("planner")
    client.post(reverse("planning:add", args=[town.pk]), FORM | {"goal": "damages", "budget": ""})
    scenario = solved(Scenario.objects.get())
    figures = scenario.plan.figures
    assert figures.plan.damages[-1] <= figures.aim.target < figures.untouched.damages[0]
    assert figures.budgets == [figures.aim.budget] * 3
    assert f"To be no worse in {THIS_YEAR + 2} than today" in client.get(url("report", scenario)).text


def test_the_card_and_the_plan_both_say_why_their_years_differ(town, client_as):
    scenario = solved(make_scenario(town, budgets=[5e6, 1e9], first_year=THIS_YEAR, pins={"B": None}))
    client, late = (
        client_as("manager"),
        scenario.plan.lines.filter(year=THIS_YEAR + 1, why="no_money").first(),
    )
    why = f"Advised for {THIS_YEAR}, but that year’s money goes further elsewhere."
    page = client.get(url("replacements", scenario)).text
    assert why in page
    assert "the planner excluded it" in page
    assert why in client.get(late.section.get_absolute_url()).text


def test_a_plan_of_the_first_format_opens_without_projects(approved, client_as):
    plan, added = approved.plan, ["projects", "rules", "cases", "firm", "spread", "aim", "renewal", "change"]
    plan.stored_figures = {name: v for name, v in plan.stored_figures.items() if name not in added} | {
        "format": 1
    }
    plan.save()
    plan.lines.update(project=None, priority=None, advised_year=None, why="")
    plan.projects.all().delete()
    client = client_as("manager")
    for route in ("summary", "projects", "report"):
        assert (
            f"Replace {len(years_of(approved))} sections"
            in client.get(url(route, approved), follow=True).text
        )
    assert (
        client.get(url("export", approved)).status_code
        == client.get(url("map_data", approved)).status_code
        == 200
    )
