"""A role in each network. That nothing of the others shows is in site/test_other_networks.py."""

from datetime import date

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse

from decision_support.accounts.models import User
from network.history.changes import change_set
from network.history.deletion import delete_record
from network.history.models import ChangeSet
from network.jobs.models import Job
from network.jobs.registry import JOB_KINDS, JobKind
from network.jobs.running import run_job, start_job
from network.pipes.models import Damage, Network, Section
from tests.support.forms import shown_values
from tests.support.records import make_damage, make_network, make_section


@pytest.fixture
def sections(db):
    """Olga plans in the north, records in the south, reads the west and knows nothing of the east."""
    made = {
        name: make_section(make_network(name), f"{name}-1") for name in ("north", "south", "west", "east")
    }
    limits = ["--network=north=planner", "--network=south=crew", "--network=west"]
    call_command("add_user", "olga", "--role=manager", *limits)
    return made


@pytest.fixture
def api(sections, api_as):
    return api_as("manager", "olga")


@pytest.fixture
def browser(sections, client_as):
    return client_as("manager", "olga")


def test_each_network_has_its_own_role_in_the_api(sections, api):
    def statuses(send):
        return [send(name, section).status_code for name, section in sections.items()]

    def record(name, section):
        return api.post("/api/v1/damages/", {"network": name, "section": section.code, "date": "2005-01-01"})

    assert statuses(lambda _, x: api.get(f"/api/v1/sections/{x.pk}/")) == [200, 200, 200, 404]
    assert statuses(lambda _, x: api.patch(f"/api/v1/sections/{x.pk}/", {"length": 5})) == [
        200,
        403,
        403,
        404,
    ]
    assert statuses(record) == [201, 201, 400, 400]
    assert Section.objects.filter(length=5).count() == 1
    assert api.get("/api/v1/sections/").json()["count"] == 3


def test_planning_in_one_network_gives_no_power_over_others_entries_in_another(sections, api):
    north, south = (make_damage(sections[name], code="act") for name in ("north", "south"))
    assert api.patch(f"/api/v1/damages/{south.pk}/", {"note": "x"}).status_code == 403
    assert api.delete(f"/api/v1/damages/{south.pk}/").status_code == 403
    rows = [{"network": name, "code": "act", "note": "x"} for name in ("north", "south")]
    assert api.post("/api/v1/damages/bulk/", rows).status_code == 403
    assert api.post("/api/v1/damages/bulk/", rows[:1]).status_code == 200
    assert list(Damage.objects.filter(note="x")) == [north]


def test_pages_offer_and_allow_what_the_role_in_their_network_does(sections, browser):
    ids = [section.network_id for section in sections.values()]
    add = [reverse("pipes:section_add", args=[pk]) for pk in ids]
    assert [browser.get(url).status_code for url in add] == [200, 403, 403, 404]
    lists = [browser.get(reverse("pipes:sections", args=[pk])).text for pk in ids[:3]]
    assert [url in page for url, page in zip(add, lists, strict=False)] == [True, False, False]
    assert "west" in browser.get(add[0]).text  # the menu lists all three
    cards = [browser.get(f"/sections/{x.pk}/").context["can"]["plan"] for x in list(sections.values())[:3]]
    assert cards == [True, False, False]


def test_they_cannot_add_a_network_and_breakers_follow_the_accounts_role(sections, api, browser):
    assert api.post("/api/v1/networks/", {"name": "new"}).status_code == 403
    assert browser.get(reverse("pipes:network_add")).status_code == 403
    assert api.get("/api/v1/breakers/").status_code == 200
    assert api.post("/api/v1/breaker-types/", {}).status_code == 403
    assert browser.get(reverse("breakers:add_type")).status_code == 403


def test_a_token_does_no_more_than_its_account_and_no_more_than_its_own_limit(sections, api_as):
    roles = {str(sections[name].network_id): "planner" for name in ("south", "east")}
    api = api_as("manager", "olga", network_roles=roles)
    assert [row["name"] for row in api.get("/api/v1/networks/").json()["results"]] == ["south"]
    assert api.patch(f"/api/v1/sections/{sections['south'].pk}/", {"length": 5}).status_code == 403


def test_an_action_across_networks_shows_only_their_part_and_cannot_be_undone_by_them(sections, browser):
    with change_set("api") as both:
        for name in ("north", "east"):
            make_damage(sections[name])
    with change_set("api") as north_alone:
        make_damage(sections["north"], date(2001, 1, 1))
    page = browser.get(both.get_absolute_url()).text
    assert "north-1" in page
    assert "east" not in page
    assert browser.post(reverse("history:undo", args=[both.pk])).status_code == 403
    assert browser.post(reverse("history:undo", args=[north_alone.pk])).status_code == 302
    assert Damage.objects.count() == 2


def test_a_job_is_seen_by_the_people_of_its_network(sections, api):
    for name in ("north", "east"):
        Job.objects.create(kind=name, params={"network": sections[name].network_id})
    Job.objects.create(kind="of nobody")
    Job.objects.create(kind="own", user=User.objects.get(username="olga"))
    assert [job["kind"] for job in api.get("/api/v1/jobs/").json()["results"]] == ["own", "north"]


def test_their_job_finds_only_their_networks(sections, monkeypatch):
    listing = JobKind(
        "listing", "", lambda job, progress: [network.name for network in Network.objects.all()]
    )
    monkeypatch.setitem(JOB_KINDS, listing.name, listing)
    run_job(start_job(listing, {}, User.objects.get(username="olga")).pk)
    assert Job.objects.get().result == ["north", "south", "west"]


def test_deleting_their_only_network_opens_no_other_and_they_can_undo_it(sections, client_as):
    call_command("add_user", "petr", "--role=planner", "--network=north")
    delete_record(Network.objects.get(name="north"))
    browser = client_as("planner", "petr")
    assert "south" not in browser.get("/", follow=True).text
    browser.post(reverse("history:undo", args=[ChangeSet.objects.first().pk]))
    assert browser.get(f"/sections/{sections['north'].pk}/").status_code == 200


def test_an_admin_sets_the_roles_on_the_persons_page_and_it_is_logged(sections, client_as):
    admin, olga = client_as("admin"), User.objects.get(username="olga")
    url, east = reverse("accounts:person", args=[olga.pk]), sections["east"].network_id
    changed = {f"network_{east}": "crew", f"network_{sections['west'].network_id}": ""}
    assert admin.post(url, shown_values(admin.get(url)) | changed).status_code == 302
    assert olga.changes.first().detail == "east: crew; north: planner; south: crew"
    assert "cannot be kept" in admin.post(url, shown_values(admin.get(url)) | {"role": "admin"}).text
    admin.post(url, shown_values(admin.get(url)) | {"limited": ""})
    assert User.objects.get(pk=olga.pk).limits is None


def test_the_command_refuses_an_unknown_network_and_a_limited_admin(sections):
    with pytest.raises(CommandError, match="no network"):
        call_command("add_user", "ivan", "--role=crew", "--network=nort")
    with pytest.raises(CommandError, match="cannot be kept"):
        call_command("add_user", "ivan", "--role=admin", "--network=north")
    assert not User.objects.filter(username="ivan").exists()
