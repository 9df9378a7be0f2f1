"""Following changes by a cursor."""

import json
import os
import random
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from threading import Event

import pytest
from django.db import connections, transaction

from network.history.changes import change_set
from network.history.deletion import delete_record
from network.history.models import ChangeSet, Feed
from network.history.undo import undo
from network.pipes.models import Section
from tests.support.people import token_for
from tests.support.records import make_damage, make_example_section, make_network, make_section
from tests.support.worker import ROOT


class Follower:
    def __init__(self, api, **filters):
        self.api, self.query, self.copy = api, filters, {}

    def step(self):
        answer = self.api.get("/api/v1/changes/", self.query).json()
        for change in answer["results"]:
            self.copy[change["collection"], change["id"]] = change["record"]
        self.query["since"] = answer["cursor"]
        return answer

    def catch_up(self):
        while self.step()["more"]:
            pass
        return self

    def rows(self, collection):
        return [row for (name, _), row in sorted(self.copy.items()) if name == collection and row]

    def codes(self):
        return [row["code"] for row in self.catch_up().rows("sections")]


@pytest.fixture
def api(api_as):
    return api_as("manager")


def test_a_copy_fed_in_small_pages_between_any_changes_ends_equal_to_the_collections(api, person):
    chance, network = random.Random(1), make_network()
    make_example_section(network)
    follower = Follower(api, page_size=4, collection=["sections", "damages"])
    for number in range(40):
        section = chance.choice([*Section.objects.order_by("pk"), None])
        action = chance.choice(["add", "edit", "damage", "delete and undo", "delete"]) if section else "add"
        with change_set("api") as changes:
            if action == "add":
                make_section(network, f"s{number}")
            elif action == "edit":
                section.length += 1
                section.save()
            elif action == "damage":
                make_damage(section)
            else:
                delete_record(section)
        follower.step()
        if action == "delete and undo":
            undo(changes, person("planner"))
    follower.catch_up()
    assert None in follower.copy.values()
    for collection in ("sections", "damages"):
        assert follower.rows(collection) == api.get(f"/api/v1/{collection}/").json()["results"]
    assert follower.step()["results"] == []


@pytest.mark.parametrize("began_earlier", [False, True])
def test_a_transaction_that_commits_late_is_not_missed_and_holds_nothing_back(
    transactional_db, api, began_earlier
):
    network, written, let_go = make_network(), Event(), Event()

    def write_slowly():
        with closing(connections["default"]), change_set("import"):
            if began_earlier:  # one action in two transactions
                make_section(network, "first")
            with transaction.atomic():
                make_section(network, "slow")
                written.set()
                let_go.wait(60)

    follower = Follower(api)
    with ThreadPoolExecutor() as pool:
        slow = pool.submit(write_slowly)
        written.wait(60)
        make_section(network, "quick")
        meanwhile = follower.codes()
        let_go.set()
        slow.result()
    assert meanwhile == ["quick"]
    assert follower.codes() == ["first"] * began_earlier + ["slow", "quick"]


def test_an_action_that_goes_on_after_it_was_read_comes_round_again(api):
    network, follower = make_network(), Follower(api)
    with change_set("command"):
        make_section(network, "1")
        assert follower.codes() == ["1"]
        make_section(network, "2")
    assert follower.codes() == ["1", "2"]


def test_one_network_is_followed_to_its_deletion_with_parents_first(api):
    make_section(make_network("other"), "foreign")
    with change_set("import"):
        network = make_network()
        make_damage(make_section(network))
    follower = Follower(api, network="town")
    assert [x["collection"] for x in follower.step()["results"]] == ["networks", "sections", "damages"]
    delete_record(network)
    assert [x["deleted"] for x in follower.step()["results"]] == [True] * 3


def test_now_skips_the_past_and_a_wrong_parameter_is_named(api):
    make_section(make_network())
    assert Follower(api, since="now").codes() == []
    for name, value in {
        "since": "yesterday",
        "collection": "pipes",
        "network": "none",
        "page_size": 0,
    }.items():
        refused = api.get("/api/v1/changes/", {name: value})
        assert (refused.status_code, list(refused.json())) == (400, [name])


def test_the_gis_example_in_the_docs_keeps_its_layer_in_step(live_server, person, tmp_path):
    script = re.search(r"```python\n(.*?)```", (ROOT / "docs/keeping-in-step.md").read_text(), re.DOTALL)[1]
    access = {"SIPPR": live_server.url, "TOKEN": token_for(person("manager")), "no_proxy": "*"}

    def layer():
        file = tmp_path / "sections.geojson"
        subprocess.run([sys.executable, "-c", script, "сеть 1", file], env=os.environ | access, check=True)
        return {x["properties"]["code"]: x["geometry"] for x in json.loads(file.read_text())["features"]}

    line, network = (
        {"type": "LineString", "coordinates": [[60.6, 56.8], [60.7, 56.9]]},
        make_network("сеть 1"),
    )
    first, second = make_section(network, "ТК-1", geometry=line), make_section(network, "2")
    assert layer() == {"ТК-1": line, "2": None}
    second.geometry = line
    second.save()
    delete_record(first)
    assert layer() == {"2": line}

    # As a restore leaves things: a record is gone with no trace in the history, and the feed starts anew.
    make_section(network, "3")
    assert "3" in layer()
    last = ChangeSet.objects.first()
    Section.history.filter(change_set=last).delete()
    Section.objects.filter(code="3")._raw_delete("default")
    Feed.objects.all().delete()
    assert layer() == {"2": line}
