import io

from PIL import Image
from playwright.sync_api import expect

from network.pipes.models import Damage
from tests.support.browser import PHONE, assert_accessible
from tests.support.records import make_network, make_section


def photo_file():
    out = io.BytesIO()
    Image.new("RGB", (2000, 1500), "brown").save(out, "JPEG")
    return {"name": "leak.jpg", "mimeType": "image/jpeg", "buffer": out.getvalue()}


def open_the_form(page):
    page.get_by_label("Code, name or node").fill("тк-15")
    page.locator("#found").get_by_role("link", name="Лесная").click()
    expect(page.get_by_role("heading", name="Record a damage")).to_be_visible()


def test_a_crew_records_a_damage_from_a_phone_over_a_bad_connection(browse_as):
    network = make_network(observed_from=2000, observed_to=None)
    make_section(network, "101", name="ул. Лесная", start_node="ТК-15", end_node="ТК-16")
    page = browse_as("crew", phone=True)
    page.goto(f"/networks/{network.pk}/find/")
    save = page.get_by_role("button", name="Save")
    assert_accessible(page)
    open_the_form(page)
    assert_accessible(page)
    box = save.bounding_box()
    assert box["y"] + box["height"] <= PHONE["height"], "the form must fit one screen"

    today = page.get_by_label("Date").input_value()
    page.get_by_label("Date").fill("1999-01-01")
    expect(page.get_by_text("only in 2000–…")).to_be_visible()
    page.get_by_label("Date").fill(today)
    page.get_by_label("Pinhole").check()
    page.get_by_label("Cause").fill("corrosion")
    page.get_by_label("Insert length").fill("2.5")

    # The phone drops the page, and what was typed comes back.
    page.reload()
    expect(page.get_by_label("Cause")).to_have_value("corrosion")
    expect(page.get_by_label("Pinhole")).to_be_checked()

    # A mistake keeps the photo.
    page.get_by_label("Photo").set_input_files(photo_file())
    page.get_by_label("Distance from the start").fill("5000")
    save.click()
    expect(page.get_by_text("beyond the end of the section")).to_be_visible()
    page.get_by_label("Distance from the start").fill("50")

    # No signal; then the server stores it, but its answer is lost.
    page.context.set_offline(True)
    save.click()
    expect(page.get_by_text("did not confirm")).to_be_visible()
    page.context.set_offline(False)
    page.route("**/add/", lambda route: (route.fetch(), route.abort()), times=1)
    with page.expect_event("requestfailed"):
        save.click()
    expect(save).to_be_enabled()
    assert all("ERR_" in problem or "htmx:" in problem for problem in page.problems)
    page.problems.clear()

    save.dblclick()
    expect(page.get_by_text("Saved: Damage")).to_be_visible()
    damage = Damage.objects.get()
    assert (damage.kind, damage.position, damage.insert.length) == ("pinhole", 50, 2.5)
    assert damage.photo.width == 1600

    open_the_form(page)
    expect(page.get_by_label("Cause")).to_have_value("")
    save.click()
    expect(page.get_by_text("may be recorded already")).to_be_visible()
    page.get_by_role("link", name="Cancel").click()

    page.get_by_role("link", name="Correct").click()
    page.get_by_label("Rupture").check()
    save.click()
    expect(page.get_by_role("link", name="Rupture · insert 2.5 m")).to_be_visible()
    assert Damage.objects.count() == 1
