"""The damage form in a real browser, over a connection that fails."""

from pathlib import Path

import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from network.crews.models import DamageReport
from network.pipes.models import Damage
from tests.network.pipes.test_crew_journey import photo_file
from tests.support.browser import FLAGS, PHONE, assert_accessible, chromium_path
from tests.support.people import PASSWORD
from tests.support.records import at_metres, make_network, make_section, street

HEIC = Path(__file__).parents[1] / "pipes" / "turned.heic"


@pytest.fixture
def network(transactional_db):
    network = make_network(observed_from=2000, observed_to=None)
    for code, name, north in (
        ("101", "ул. Лесная", 0),
        ("102", "ул. Садовая", 60),
        ("103", "ул. Дальняя", 3000),
    ):
        line = street((0, north), (100, north))
        make_section(network, code, name=name, start_node=f"ТК-{code}", length=100, geometry=line)
    return network


@pytest.fixture
def switch_on(chromium, live_server, tmp_path):
    """Starts the phone's browser anew, with what it had on its disk."""
    phones, errors = [], []

    def start():
        for phone in phones:
            phone.close()
        longitude, latitude = at_metres(30, 50)
        phones[:] = [
            chromium.browser_type.launch_persistent_context(
                tmp_path / "phone",
                executable_path=chromium_path(),
                args=FLAGS,
                base_url=live_server.url,
                viewport=PHONE,
                permissions=["geolocation"],
                geolocation={"longitude": longitude, "latitude": latitude, "accuracy": 8},
            )
        ]
        phones[0].set_default_timeout(90_000)
        phones[0].on("weberror", lambda error: errors.append(str(error.error)))
        return phones[0].pages[0]

    yield start
    phones[0].close()
    assert not errors


def sign_in(page, user):
    page.goto("/sign-in/?next=/crew/")
    page.fill("[name=username]", user.username)
    page.fill("[name=password]", PASSWORD)
    with page.expect_navigation():
        page.keyboard.press("Enter")


def press(page, name):
    page.get_by_role("button", name=name).click()


def record(page, code, cause=""):
    page.get_by_label("Code, name or node").fill(f"tk-{code}")
    page.locator("#found button").click()
    page.get_by_label("Cause").fill(cause)
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#entry")).to_be_hidden()


def expect_entries(page, **counts):
    for state in ("sent", "refused", "waiting"):
        expect(page.locator(f"#entries [data-state={state}]")).to_have_count(counts.get(state, 0))


def test_entries_made_offline_outlast_a_restart_an_expired_sign_in_and_another_person(
    network, signal, switch_on, person
):
    page = switch_on()
    sign_in(page, person("crew"))
    expect(page.get_by_text("Sections on this phone: 3")).to_be_visible()
    assert not page.context.new_cdp_session(page).send("Page.getInstallabilityErrors")["installabilityErrors"]

    signal.down = True
    page.goto("/")
    expect(page.locator("#link")).to_contain_text("No connection")
    press(page, "Near me")
    expect(page.locator("#found button")).to_contain_text(["102 ул. Садовая", "101 ул. Лесная"])
    expect(page.locator("#found button").first).to_contain_text("10 m away")
    page.locator("#found button").first.click()
    page.get_by_label("Pinhole").check()
    heic = {"name": HEIC.name, "mimeType": "image/heic", "buffer": HEIC.read_bytes()}
    page.get_by_label("Photos").set_input_files([photo_file(), heic])
    expect(page.locator("#attached li")).to_have_count(3)
    assert_accessible(page)
    page.reload()
    expect(page.locator("#restored")).to_be_visible()
    press(page, "Save")
    press(page, "I don't know the section")
    page.get_by_label("Address or landmark").fill("<b>by the school</b>")
    press(page, "Save")
    expect_entries(page, waiting=2)

    page = switch_on()
    page.goto("/crew/")
    expect(page.locator("#tally")).to_have_text("Not sent yet: 2.")
    expect(page.locator("#entries")).to_contain_text("<b>by the school</b>")

    Session.objects.all().delete()
    signal.down = False
    press(page, "Send now")
    expect(page.locator("#link")).to_contain_text("Your sign-in has expired")
    expect_entries(page, waiting=2)

    sign_in(page, person("crew", "another"))
    expect(page.locator("#who")).to_have_text("another")
    record(page, "103")
    expect_entries(page, sent=1)
    page.goto("/networks/")
    with page.expect_navigation():
        page.evaluate("document.querySelector('form[action*=sign-out]').submit()")
    signal.down = True
    page.goto("/crew/")
    expect(page.locator("#link")).to_contain_text("Sign in once")
    expect_entries(page)
    assert (Damage.objects.count(), DamageReport.objects.count()) == (1, 0)

    signal.down = False
    sign_in(page, person("crew"))
    expect_entries(page, sent=2)
    damage = Damage.objects.get(created_by__username="crew")
    assert (damage.section.code, damage.kind, damage.position, len(damage.photos)) == (
        "102",
        "pinhole",
        30,
        2,
    )
    assert [damage.longitude, damage.latitude] == pytest.approx(at_metres(30, 50), abs=1e-6)
    assert DamageReport.objects.get().created_by.username == "crew"


def test_a_lost_answer_a_reload_while_sending_and_two_tabs_each_store_one_damage(
    network, signal, switch_on, person
):
    page = switch_on()
    sign_in(page, person("crew"))
    expect(page.get_by_text("Sections on this phone: 3")).to_be_visible()

    signal.loses_answers = True
    record(page, "101", "lost answer")
    expect(page.locator("#entries")).to_contain_text("The server has not confirmed it")
    assert Damage.objects.count() == 1
    expect(page.get_by_role("button", name="Correct")).to_have_count(0)
    signal.loses_answers = False
    page.evaluate("dispatchEvent(new Event('online'))")
    expect_entries(page, sent=1)

    signal.answering.clear()
    signal.stored.clear()
    record(page, "102", "reload")
    assert signal.stored.wait(60)
    page.reload()
    expect_entries(page, sent=1, waiting=1)
    signal.answering.set()
    expect_entries(page, sent=2)

    other = page.context.new_page()
    other.goto("/crew/")
    expect_entries(other, sent=2)
    signal.down = True
    record(other, "103", "two tabs")
    expect_entries(page, sent=2, waiting=1)
    signal.down = False
    for tab in (page, other):
        tab.evaluate("dispatchEvent(new Event('online'))")
    for tab in (page, other):
        expect_entries(tab, sent=3)
    other.close()
    assert sorted(Damage.objects.values_list("cause", flat=True)) == ["lost answer", "reload", "two tabs"]

    # The same section on the same day again is refused until the crew says that it is another leak.
    record(page, "101", "second leek")
    expect_entries(page, sent=3, refused=1)
    assert_accessible(page)
    press(page, "Correct")
    page.get_by_label("Cause").fill("second leak")
    press(page, "Save")
    expect(page.locator("[data-state=refused]")).to_contain_text("second leak")
    press(page, "This is a different damage")
    expect_entries(page, sent=4)
    assert Damage.objects.latest("pk").cause == "second leak"
    assert Damage.objects.count() == 4


def test_a_planner_places_a_report_with_a_click_on_the_map(network, browse_as):
    longitude, latitude = at_metres(30, 20)
    report = DamageReport.objects.create(network=network, longitude=longitude, latitude=latitude)
    page = browse_as("planner")
    page.goto(report.get_absolute_url())
    page.locator("#choices-map .choice-number", has_text="2").click()
    expect(page.get_by_text("No report is waiting")).to_be_visible()
    assert Damage.objects.get().section.code == "102"
