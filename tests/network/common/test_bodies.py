import io
import json

import pytest

from network.pipes.models import Section
from tests.support.records import make_network, make_section

JSON = "application/json"


def chunked(client, method, url, body, *, terminated=True):
    """As gunicorn hands it over: no length, and a stream that ends by itself."""
    server = {"wsgi.input": io.BytesIO(body), "wsgi.input_terminated": terminated}
    return client.generic(method, url, content_type=JSON, HTTP_TRANSFER_ENCODING="chunked", **server)


def test_a_chunked_body_is_stored_or_else_refused(api_as, settings):
    api, section = api_as("planner"), make_section(make_network())
    url = f"/api/v1/sections/{section.pk}/"
    assert chunked(api, "PATCH", url, b'{"length": 7}').json()["length"] == 7
    assert chunked(api, "PATCH", url, b'{"length": 8}', terminated=False).status_code == 411
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 10
    assert chunked(api, "PATCH", url, b'{"length": 9}').status_code == 413
    assert Section.objects.get().length == 7


def test_a_body_past_the_old_limit_is_taken_and_one_past_the_new_gets_413_in_json(api_as, settings):
    api, network = api_as("planner"), make_network()
    body = (
        json.dumps([{"network": network.name, "code": "1", "commissioned": 1990, "length": 5}])
        + " " * 3_000_000
    )
    assert api.post("/api/v1/sections/bulk/", body, content_type=JSON).json()["created"] == 1
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 2 * 2**20
    refused = api.post("/api/v1/sections/bulk/", body, content_type=JSON)
    assert (refused.status_code, "2 MB" in refused.json()["detail"]) == (413, True)


def test_the_limit_holds_5000_sections_of_300_points(settings):
    line = {"type": "LineString", "coordinates": [[-100.123456789012345, -45.123456789012345]] * 300}
    row = {"network": "n" * 20, "code": "c" * 20, "commissioned": 1990, "length": 85.5, "geometry": line}
    assert 5000 * len(json.dumps(row)) < settings.DATA_UPLOAD_MAX_MEMORY_SIZE


@pytest.mark.parametrize("depth", [60, 900, 2000, 100_000])
@pytest.mark.parametrize(("opening", "closing"), [("[", "]"), ('{"a":', "}")])
def test_deep_json_is_a_bad_request(api_as, depth, opening, closing):
    body = f'{{"geometry": {opening * depth}1{closing * depth}}}'
    refused = api_as("planner").post("/api/v1/sections/", body, content_type=JSON)
    assert (refused.status_code, "nested" in refused.json()["detail"]) == (400, True)
