import openpyxl
from playwright.sync_api import expect

from decision_support.planning.models import Scenario
from tests.decision_support.planning.town import THIS_YEAR, make_town, years_of
from tests.support.browser import PHONE, assert_accessible


def test_a_planner_goes_from_a_budget_to_an_approved_exported_plan(browse_as, worker, tmp_path):
    network, last = make_town(), str(THIS_YEAR + 2)
    page = browse_as("planner")
    page.goto(f"/networks/{network.pk}/plans/")
    page.get_by_role("link", name="New scenario").click()
    page.get_by_label("Replacement budget a year").fill("8 000 000")
    page.get_by_label("Number of years").fill("3")
    page.get_by_text("A different budget in some years").click()
    expect(page.locator("[data-yearly-budget]:visible")).to_have_count(3)
    page.get_by_label(last).fill("6,000,000")
    assert_accessible(page)
    page.get_by_role("button", name="Save and solve").click()
    expect(page.locator(".decision")).to_contain_text(f"in {THIS_YEAR}–{last} for")
    assert_accessible(page)

    page.get_by_role("link", name="Pins").click()
    page.get_by_label("Section code").fill("new")
    page.get_by_label("Replace in").select_option(last)
    page.get_by_role("button", name="Save the pin").click()
    page.get_by_role("button", name="Solve again").click()
    expect(page.get_by_role("alert")).to_contain_text("its budget is 6,000,000: new.")
    page.get_by_role("link", name="Pins").click()
    page.get_by_role("button", name="Remove").click()
    expect(page.get_by_text("No section is pinned")).to_be_visible()
    page.get_by_label("Section code").fill("old")
    page.get_by_label("Replace in").select_option(last)
    page.get_by_role("button", name="Save the pin").click()
    page.get_by_role("button", name="Solve again").click()

    page.get_by_role("link", name="Approve").click()
    page.get_by_role("button", name="Approve and freeze").click()
    expect(page.get_by_text("Approved by planner")).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("link", name="Excel").click()
    download.value.save_as(tmp_path / "plan.xlsx")
    rows = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Replacements"].iter_rows(
        min_row=2, values_only=True
    )
    exported = {row[1]: row[0] for row in rows}
    assert exported == years_of(Scenario.objects.get())
    assert exported["old"] == int(last)

    page.get_by_role("link", name="Report", exact=True).click()
    expect(page.get_by_role("heading", level=1)).to_have_text(
        f"Pipe replacement programme, {THIS_YEAR}–{last}"
    )
    assert_accessible(page)
    page.get_by_role("link", name="Back to the plan").click()

    tabs = page.get_by_role("navigation", name="Parts of the plan")
    page.set_viewport_size(PHONE)
    for tab in ("Map", "Diagnostics", "Sections", "Projects"):
        tabs.get_by_role("link", name=tab).click()
        expect(tabs.locator("[aria-current]")).to_have_text(tab)
        assert_accessible(page)
    page.get_by_role("link", name="Mark as done").first.click()
    page.get_by_role("button", name="Record the replacement").click()
    expect(page.get_by_text("is recorded as done")).to_be_visible()
    expect(page.get_by_text("The data has moved on")).to_have_count(0)
