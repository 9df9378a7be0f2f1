import openpyxl
from playwright.sync_api import expect

from network.pipes.models import Damage, Section
from tests.support.browser import PHONE, assert_accessible
from tests.support.records import make_network


def test_a_planner_imports_kitchener_in_a_few_clicks(browse_as, worker, shared_data):
    make_network("kitchener", medium="water", observed_from=1997, observed_to=2018)
    page = browse_as("planner")
    page.goto("/imports/")
    assert_accessible(page)

    page.get_by_label("File", exact=True).set_input_files(shared_data / "kitchener/mains.csv")
    page.get_by_role("button", name="Upload and check").click()
    expect(page.locator("#added")).to_have_text("15,895")
    expect(page.get_by_label("Length required")).to_have_value("Shape__Length")
    assert not Section.objects.exists()
    page.get_by_role("button", name="Import the good rows").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    with page.expect_download() as refused:
        page.get_by_role("link", name="Download the refused rows").click()
    with open(refused.value.path(), "rb") as workbook:
        assert openpyxl.load_workbook(workbook).active.max_row == 1 + 36

    page.get_by_role("link", name="Next: import damages").click()
    page.get_by_label("File", exact=True).set_input_files(shared_data / "kitchener/breaks.csv")
    page.get_by_role("button", name="Upload and check").click()
    page.get_by_text("Import only some rows").click()
    page.get_by_label("MAIN (2364)").check()
    page.get_by_role("button", name="Check again").click()
    expect(page.locator("#filtered")).to_have_text("17")
    page.set_viewport_size(PHONE)
    assert_accessible(page)
    page.get_by_role("button", name="Import the good rows").click()
    expect(page.get_by_text("The file is imported.")).to_be_visible()
    assert (Section.objects.count(), Damage.objects.count()) == (15_895, 1966)
