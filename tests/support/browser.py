"""The system's Chromium on a live server. A journey fails on a console error or a request to another host."""

import os
import shutil

import pytest

from tests.support.people import PASSWORD

DESKTOP, PHONE = {"width": 1360, "height": 900}, {"width": 390, "height": 800}
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def chromium_path():
    names = ("chromium", "chromium-browser", "google-chrome")
    return os.environ.get("SIPPR_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


def wait_for_charts(page):
    page.locator('[data-chart="waiting"], [data-chart="drawing"]').first.wait_for(state="detached")


def assert_accessible(page):
    """No serious or critical axe finding, and nothing that makes the page scroll sideways."""
    from axe_playwright_python.sync_playwright import Axe

    wait_for_charts(page)
    findings = [
        (finding["id"], [(node["html"][:150], node["failureSummary"]) for node in finding["nodes"][:3]])
        for finding in Axe().run(page).response["violations"]
        if finding["impact"] in ("serious", "critical")
    ]
    assert not findings, f"{page.url}: {findings}"
    overflow = page.evaluate("document.documentElement.scrollWidth - document.documentElement.clientWidth")
    assert overflow <= 1, f"{page.url} is {overflow} px wider than the screen"


@pytest.fixture
def chromium(monkeypatch):
    from django.db import connections
    from playwright.sync_api import expect, sync_playwright

    if not chromium_path():
        pytest.skip("Chromium is not on PATH; install it or set SIPPR_CHROMIUM")
    # Playwright keeps an event loop in this thread, which Django takes for async code.
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
    expect.set_options(timeout=90_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=FLAGS)
        yield browser
        browser.close()
        connections.close_all()  # those opened under the event loop are its own


@pytest.fixture
def browse_as(live_server, transactional_db, person, chromium):
    """``page = browse_as("crew", phone=True, language="ru")`` signs in through the form.

    ``page.problems`` lists what went wrong; a test that provokes an error on purpose clears it.
    """
    problems = []

    def sign_in(role, name=None, *, phone=False, language="en"):
        user = person(role, name)
        viewport = PHONE if phone else DESKTOP
        page = chromium.new_context(base_url=live_server.url, viewport=viewport, locale=language).new_page()
        page.set_default_timeout(90_000)
        page.problems = problems
        local = (live_server.url + "/", "data:", "blob:")
        page.on(
            "console", lambda line: line.type == "error" and problems.append(f"{line.text} {line.location}")
        )
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("request", lambda request: request.url.startswith(local) or problems.append(request.url))
        page.goto("/")
        page.fill("[name=username]", user.username)
        page.fill("[name=password]", PASSWORD)
        with page.expect_navigation():
            page.keyboard.press("Enter")
        return page

    yield sign_in
    assert not problems


def follow_menu(page, label):
    """Click an entry of the side menu, unfolding its group first if need be."""
    link = page.get_by_role("link", name=label, exact=True, include_hidden=True)
    group = page.locator("#menu details", has=link)
    if group.get_attribute("open") is None:
        group.locator("summary").click()
    group.locator(link).click()
