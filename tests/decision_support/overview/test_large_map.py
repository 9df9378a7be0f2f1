import base64
import io
from collections import Counter

import pytest
from PIL import Image, ImageColor
from playwright.sync_api import expect

from decision_support import map_windows
from decision_support.assessment.index.storing import northing
from decision_support.assessment.recomputing import up_to_date_run
from tests.support.browser import assert_accessible
from tests.support.records import make_section

WHOLE = "29.99,59.99,30.13,60.12"


@pytest.fixture
def ask(indexed, client_as, monkeypatch):
    client = client_as("manager")

    def ask(most=30, **query):
        monkeypatch.setattr(map_windows, "MOST_LINES", most)
        response = client.get(f"/networks/{indexed.pk}/map.json", query)
        return response.json() if response.status_code == 200 else response.status_code

    return ask


@pytest.mark.parametrize("query", [{}, {"laying": "ductless"}, {"attribute": "Soil"}])
def test_the_picture_has_each_section_in_its_place_and_colour(ask, query):
    lines, head = ask(1000, **query)["sections"], ask(**query)["head"]
    assert Counter(line[1] for line in lines) == {
        at: count for at, count in enumerate(head["counts"]) if count
    }
    points = [point for line in lines for point in line[3]["coordinates"]]
    corners = [end(point[axis] for point in points) for end in (min, max) for axis in (1, 0)]
    assert [*head["bounds"][0], *head["bounds"][1]] == pytest.approx(corners, abs=1e-4)

    address = ask(view=WHOLE, size="700,700", **query)["head"]["picture"]
    picture = Image.open(io.BytesIO(base64.b64decode(address.partition(",")[2]))).convert("RGBA")
    south, north = northing([59.99, 60.12])
    for _pk, position, _tip, geometry in lines:
        x, y = geometry["coordinates"][0]
        pixel = int((x + 0.004 - 29.99) * 5000), int((north - northing(y)) / (north - south) * 700)
        assert picture.getpixel(pixel)[:3] == ImageColor.getrgb(head["classes"][position]["color"])
        assert picture.getpixel((pixel[0], pixel[1] + 20))[3] == 0


def test_a_close_view_has_the_lines_that_cross_it_and_no_hidden_class(ask, indexed):
    bent = [[[31, 61], [30.021, 60.012]], [[30.021, 60.012], [31.1, 61]]]
    make_section(indexed, "bent", geometry={"type": "MultiLineString", "coordinates": bent})
    up_to_date_run(indexed)
    view = {"view": "30.022,60.005,30.032,60.015", "size": "500,500"}
    lines = ask(**view)["sections"]
    assert {line[2].partition(":")[0] for line in lines} == {"ТК-14", "ТК-15", "bent"}
    hidden = lines[0][1]
    assert sorted(ask(hide=hidden, **view)["sections"]) == sorted(x for x in lines if x[1] != hidden)


@pytest.mark.parametrize("view", ["", "1,2,3", "3,2,1,4", "1,nan,3,4", "-inf,2,3,4", "1,89,3,90"])
def test_a_view_that_cannot_be_read_is_refused(ask, view):
    assert ask(view=view, size="10,10") == 400


def test_a_manager_zooms_from_the_picture_to_a_card(browse_as, indexed, monkeypatch):
    monkeypatch.setattr(map_windows, "MOST_LINES", 60)
    page = browse_as("manager")
    page.goto(f"/networks/{indexed.pk}/map/")
    page.wait_for_selector('[data-map="drawn"][data-view="picture"] img.map-picture')
    expect(page.get_by_text("Click the map, or zoom in.")).to_be_visible()
    assert_accessible(page)
    with page.expect_request(lambda request: not request.url.endswith("hide=")):
        page.locator(".map-legend input").first.uncheck()
    page.locator(".map-legend input").first.check()
    page.wait_for_selector('[data-view="picture"]:not([aria-busy])')
    page.locator(".map").click()
    page.wait_for_selector('[data-view="lines"]:not([aria-busy])')
    expect(page.locator("img.map-picture")).to_have_count(0)
    box = page.locator(".map").bounding_box()
    for down in range(10, int(box["height"]), 8):
        page.mouse.move(box["x"] + box["width"] / 2 + 60, box["y"] + down)
        page.wait_for_timeout(40)  # Leaflet looks under the pointer no more often
        if page.locator(".leaflet-interactive").count():
            break
    page.mouse.down()
    page.mouse.up()
    page.wait_for_url("**/sections/*/")
