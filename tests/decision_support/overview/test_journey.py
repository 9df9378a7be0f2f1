import pytest
from playwright.sync_api import expect

from tests.support.browser import assert_accessible


@pytest.mark.parametrize(("phone", "language"), [(False, "en"), (True, "ru")])
def test_a_manager_goes_from_the_dashboard_to_the_list_the_map_and_a_card(
    browse_as, network, phone, language
):
    page = browse_as("manager", phone=phone, language=language)
    assert page.url.endswith("/dashboard/")
    assert_accessible(page)
    page.click('a.card[href$="advised=now"]')
    expect(page.locator("#results tbody tr").first).to_contain_text("101")
    assert_accessible(page)
    with page.expect_download() as download:
        page.click("text=Excel")
    assert download.value.suggested_filename.endswith("town.xlsx")

    page.click('main a[href*="/map/"]')
    page.wait_for_selector('[data-map="drawn"]')
    assert_accessible(page)
    page.click(".map")  # the only section runs through the middle
    expect(page.locator("h1")).to_contain_text("101")

    page.goto(f"/networks/{network.pk}/quality/")
    assert_accessible(page)
