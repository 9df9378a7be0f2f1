from playwright.sync_api import expect

from tests.support.browser import PHONE, assert_accessible, wait_for_charts


def test_a_planner_goes_from_the_phmsa_files_to_the_chart_of_causes_and_the_hazard(browse_as, phmsa, mileage):
    page = browse_as("planner")
    page.goto("/studies/")
    assert_accessible(page)
    page.get_by_role("region", name="Competing risks").get_by_role("link", name="From files").click()
    page.get_by_label("Files", exact=True).set_input_files(phmsa)
    page.get_by_text("Which rows and columns").click()
    page.get_by_label("Failures to, year").fill("2022")
    assert_accessible(page)
    page.get_by_role("button", name="Run the study").click()

    expect(page.locator(".decision")).to_contain_text(
        "“CORROSION” leads as the cause of the next failure, with 30.3% to 34.3%"
    )
    expect(page.get_by_text("a pipe or part that will fail")).to_be_visible()
    chart = page.get_by_role("img", name="Cause of the next failure")
    expect(chart.locator(".ytick")).to_have_count(7)
    expect(chart.locator(".ytick").first).to_have_text("CORROSION")
    assert_accessible(page)
    for cause in ("NATURAL FORCE DAMAGE", "OTHER OUTSIDE FORCE DAMAGE"):
        page.get_by_label(cause, exact=True).fill("Outside force")
    page.get_by_role("button", name="Recalculate and save").click()
    expect(page.get_by_role("row", name="Outside force 59")).to_be_visible()
    expect(chart.locator(".ytick")).to_have_count(6)

    page.set_viewport_size(PHONE)
    page.goto("/studies/new/life_cycle/")
    page.get_by_label("Files", exact=True).set_input_files(phmsa[0])
    page.get_by_label("Mileage file").set_input_files(mileage)
    page.get_by_role("button", name="Run the study").click()
    expect(page.locator(".decision")).to_contain_text("Wear-out sets in")
    wait_for_charts(page)
    page.get_by_label("Move the knee").click()
    expect(page.get_by_text("The knee was set at age")).to_be_visible()
    assert_accessible(page)
