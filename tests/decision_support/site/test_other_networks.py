"""Someone who is kept to one network gets the same answer from every route whether or not another exists."""

import difflib
import io
import re
import zipfile

import pytest
from django.apps import apps
from django.conf import settings
from django.db import transaction

from decision_support.assessment.recomputing import up_to_date_run
from network.common.reach import WithinReach
from network.history.models import ChangeSet
from network.history.record import record_models
from network.pipes.models import Network
from tests.support.records import make_example_section, make_network
from tests.support.routes import all_routes, make_one_of_everything, route_arguments

#: What differs between two answers by itself: cursors, form tokens and the time of day.
VOLATILE = re.compile(r"[0-9a-f]{12}\.\d+\.|[A-Za-z0-9]{64}|[0-9a-f]{32}|[0-9a-f-]{36}|\d\d?:\d\d(:[\d.]+)?")
#: They describe the program, and are slow.
SKIPPED = ("api:schema", "accounts:sign_out")


def text_of(response):
    body = b"".join(response.streaming_content) if response.streaming else response.content
    if zipfile.is_zipfile(io.BytesIO(body)):
        book = zipfile.ZipFile(io.BytesIO(body))
        body = b"".join(book.read(name) for name in book.namelist() if name.startswith("xl/"))
    return VOLATILE.sub(
        "", f"{response.status_code} {response.get('Location')}\n{body.decode(errors='replace')}"
    )


def answers(browser, program, own):
    """Each route aimed at the other network's records, and also from inside the own network."""
    found, changes = {}, ChangeSet.objects.count()
    for route in all_routes():
        outside = getattr(route.view, "cls", route.view).__module__.startswith(settings.APPS_OUTSIDE_NETWORKS)
        if outside or route.name in SKIPPED:
            continue
        given = route_arguments().get(route.name, {})
        asked = [(method, route.url(**given)) for method in route.methods]
        if "network_id" in route.parameters:
            asked.append(("GET", route.url(**given, network_id=own.pk)))
        elif not route.parameters and "GET" in route.methods:
            asked.append(("GET", f"{route.url(**given)}?network=town"))
        for method, url in asked:
            with transaction.atomic():
                found[method, url] = text_of((program if route.is_api else browser).generic(method, url))
                assert ChangeSet.objects.count() == changes, f"{method} {url} changed a record"
                transaction.set_rollback(True)
    return found


@pytest.mark.parametrize("role", ["planner", "crew", "manager"])
def test_nothing_of_another_network_shows_on_any_route(person, client_as, api_as, role):
    own = make_network("mine")
    make_example_section(own)
    up_to_date_run(own)
    author, kept = person("planner", "author"), person(role)
    kept.network_roles = {str(own.pk): role}
    kept.save()
    browser = client_as(role)
    # The token is limited by itself: its account may do anything anywhere.
    program = api_as("admin", network_roles=kept.network_roles)

    alone = answers(browser, program, own)
    make_one_of_everything(author, breakers=False)
    up_to_date_run(Network.objects.get(name="town"))
    beside_another = answers(browser, program, own)

    assert sum(text.startswith("200") for text in alone.values()) > 60
    leaks = [
        f"{method} {url}:\n" + "\n".join(line[:200] for line in list(difference)[2:8])
        for (method, url), text in alone.items()
        if text != beside_another[method, url]
        for difference in [
            difflib.unified_diff(text.split("\n"), beside_another[method, url].split("\n"), n=0)
        ]
    ]
    assert not leaks, "\n\n".join(leaks)


def test_every_record_and_every_job_study_and_upload_is_fetched_within_reach():
    fetched_by_key = [apps.get_model(label) for label in ("jobs.Job", "studies.Study", "importing.Upload")]
    unguarded = [
        x for x in [*record_models(), *fetched_by_key] if not isinstance(x._default_manager, WithinReach)
    ]
    assert unguarded == []
