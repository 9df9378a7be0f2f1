"""Every kind of page that the demo links to, by axe and by keyboard, at a desk and on a phone.

It takes several minutes, so CI leaves it out. Run it by name: ./run test tests/release/check_pages.py
"""

from urllib.parse import urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.urls import Resolver404, resolve

from tests.support.browser import DESKTOP, PHONE, wait_for_charts
from tests.support.installation import Installation

STOPS = 40  # of the Tab key on each page, after the menu
# Moving the focus must change how the element looks, or the label or group that stands for it.
UNSEEN_FOCUS = """() => {
  const held = document.activeElement;
  if (held === document.body || held.matches("input[type=date]")) return null;  // that marks its own parts
  const parts = [held, held.parentElement, ...(held.labels ?? [])];
  const look = () => parts.map(getComputedStyle).map((x) => [x.outline, x.boxShadow, x.borderColor]).join();
  const focused = look(), hidden = !held.getClientRects().length;
  held.blur();
  parts.flatMap((part) => part.getAnimations()).forEach((animation) => animation.finish());
  const same = look() === focused;
  held.focus();
  return same || hidden ? held.outerHTML.slice(0, 120) : null;
}"""
SETTLE = "document.getAnimations().filter((x) => x instanceof CSSTransition).forEach((x) => x.finish())"


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("demo") / "data") as sippr:
        _, visitor = sippr.serve("--demo")
        visitor.wait_until_healthy()
        yield sippr, visitor.url


def kinds_of_page(page):
    """Opens one page of each route that can be reached by links, and yields its address."""
    waiting, seen = ["/"], set()
    while waiting:
        path = waiting.pop(0)
        if "html" not in page.request.head(path).headers.get("content-type", "html"):
            continue
        status = page.goto(path).status
        assert status == 200, f"{path} is linked to, and answers {status}"
        for link in page.eval_on_selector_all(
            "a[href^='/']:not([data-pattern])", "links => links.map((x) => x.getAttribute('href'))"
        ):
            try:
                route = resolve(urlsplit(link).path).view_name
            except Resolver404:
                continue
            if route not in seen and not link.startswith("/api/"):
                seen.add(route)
                waiting.append(link)
        yield path


def faults_of(page):
    wait_for_charts(page)
    for finding in Axe().run(page).response["violations"]:
        yield f"{finding['id']} ({finding['impact']}): {finding['nodes'][0]['html'][:120]}"
    if page.evaluate("document.documentElement.scrollWidth - document.documentElement.clientWidth") > 1:
        yield "it scrolls sideways"
    page.evaluate("{ const main = document.querySelector('main'); main.tabIndex = -1; main.focus(); }")
    for _ in range(min(STOPS, page.locator("main").locator("a, button, input, select, summary").count())):
        page.keyboard.press("Tab")
        if unseen := page.evaluate(f"{SETTLE}, ({UNSEEN_FOCUS})()"):
            yield f"the focus cannot be seen: {unseen}"
            return


@pytest.mark.parametrize(
    ("role", "language", "screen", "least"),
    [("admin", "en", DESKTOP, 50), ("crew", "ru", PHONE, 20)],
    ids=["admin", "crew"],
)
def test_pages_pass_axe_and_show_the_focus(demo, chromium, role, language, screen, least):
    sippr, url = demo
    password = sippr.output_of("add_user", f"a-{role}", "--role", role).split()[-1]
    page = chromium.new_context(base_url=url, viewport=screen, locale=language).new_page()
    page.goto("/")
    page.fill("[name=username]", f"a-{role}")
    page.fill("[name=password]", password)
    with page.expect_navigation():
        page.keyboard.press("Enter")
    faults = {path: list(faults_of(page)) for path in kinds_of_page(page)}
    print(f"{len(faults)} pages")
    assert not any(faults.values()), "\n".join(f"{path}: {x}" for path, own in faults.items() for x in own)
    assert len(faults) >= least
