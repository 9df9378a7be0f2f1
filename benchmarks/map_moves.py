"""A scripted look around the map in Chromium, and how smoothly it is drawn."""

import time
from dataclasses import dataclass

from playwright.sync_api import sync_playwright

from benchmarks.served import PASSWORD
from tests.support.browser import DESKTOP, FLAGS, chromium_path

_COUNT_FRAMES = """() => {
  window.gaps = [];
  let last = performance.now();
  const frame = (now) => { gaps.push(now - last); last = now; requestAnimationFrame(frame); };
  requestAnimationFrame(frame);
}"""
ZOOMS = 7


@dataclass(frozen=True)
class Look:
    opening: float  # seconds until the whole network is drawn
    waits: list[float]  # from the end of each move until its view is filled
    frames: list[float]  # the seconds between frames
    views: set[str]
    megabytes: float  # of the page's script


def look_around(url: str, path: str, user: str) -> Look:
    """Zoom in step by step, and drag the map twice at each scale."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=FLAGS)
        page = browser.new_context(base_url=url, viewport=DESKTOP).new_page()
        page.goto("/sign-in/")
        page.fill("[name=username]", user)
        page.fill("[name=password]", PASSWORD)
        with page.expect_navigation():
            page.keyboard.press("Enter")
        started = time.perf_counter()
        page.goto(path)
        page.wait_for_selector('[data-map="drawn"]')
        opening, waits, views = time.perf_counter() - started, [], set()
        page.evaluate(_COUNT_FRAMES)

        def drag(pixels: int) -> None:
            page.mouse.move(800, 550)
            page.mouse.down()
            page.mouse.move(800 + pixels, 550 + pixels / 2, steps=15)
            page.wait_for_timeout(100)  # or the map would glide on
            page.mouse.up()

        for move in [
            lambda: drag(150),
            lambda: drag(-150),
            lambda: page.click(".leaflet-control-zoom-in"),
        ] * ZOOMS:
            with page.expect_request("**/map.json?*"):
                move()
            started = time.perf_counter()
            page.wait_for_selector("[data-map]:not([aria-busy])")
            waits.append(time.perf_counter() - started)
            views.add(page.get_attribute("[data-map]", "data-view"))
        frames, heap = page.evaluate("[gaps, performance.memory.usedJSHeapSize]")
        return Look(opening, waits, [gap / 1000 for gap in frames], views, heap / 2**20)
