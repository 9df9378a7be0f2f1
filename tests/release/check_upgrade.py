"""A data folder and a backup that the first release really wrote, opened by this checkout.

That release is taken from the git history. Run it by name: ./run test tests/release/check_upgrade.py
"""

import json
import re
import sys
from pathlib import Path

import pytest

from tests.support.contents import files_in, rows_by_table
from tests.support.installation import Installation
from tests.support.releases import RELEASE, unpack

#: Worked out anew, or rewritten on purpose: tokens are hashed, and sign-ins are in no backup.
NOT_KEPT = ("assessment_run", "assessment_result", "assessment_pending", "overview_", "equipment_condition")
NOT_KEPT += ("equipment_pending", "authtoken_", "django_", "auth_permission", "axes_")
#: The database derives the text that is searched, and example prices were credited to the command line.
MEANT = re.compile(r"/search_text:|'command' became 'system'")
COLLECTIONS = [
    "networks",
    "sections",
    "damages",
    "inserts",
    "diagnostics",
    "replacements",
    "prices",
    "diagnostic-options",
    "assessment-settings",
    "scenarios",
    "pins",
    "decisions",
    "plan-items",
    "backtests",
    "studies",
    "breakers",
    "breaker-types",
    "jobs",
]


def through_the_api(visitor, token):
    visitor.headers["Authorization"] = f"Token {token}"
    found = {}
    for collection in COLLECTIONS:
        path, found[collection] = f"/api/v1/{collection}/?page_size=5000", {}
        while path:
            status, text = visitor.ask(path)
            assert status == 200, (path, text)
            page = json.loads(text.replace(visitor.url, ""))
            found[collection] |= {row["id"]: row for row in page["results"]}
            path = page["next"]
    return found


def in_the_tables(sippr):
    with sippr.connect() as connection:
        tables = rows_by_table(connection.cursor())
    return {
        table: {
            row.get("history_id") or row.get("id") or row.get("key"): row for row in map(json.loads, rows)
        }
        for table, rows in tables.items()
        if not table.startswith(NOT_KEPT)
    }


def differences(before, after, place=""):
    """What ``before`` has and ``after`` lacks or has otherwise. It may have more."""
    if not (isinstance(before, dict) and isinstance(after, dict)):
        return [] if before == after else [f"{place}: {before!r:.80} became {after!r:.80}"]
    return [
        x for key in before for x in differences(before[key], after.get(key, "nothing"), f"{place}/{key}")
    ]


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    place = tmp_path_factory.mktemp("released")
    unpack(RELEASE, place / "code")
    program = [sys.executable, "-P", "-m", "decision_support.launcher"]
    with Installation(place / "data", program, PYTHONPATH=str(place / "code"), WEB_CONCURRENCY="1") as old:
        # The small backup has a plan, studies, a backtest and a photo. The demo adds the bulk.
        old.output_of("restore", Path(__file__).with_name("backups") / "0.1.0.zip")
        _, visitor = old.serve("--demo", role="web")
        token = old.output_of("add_user", "gis", "--role", "admin", "--token").split()[-1]
        records = through_the_api(visitor, token)
        old.output_of("backup", place / "backup.zip")
        return place, token, records, in_the_tables(old), files_in(old.folder / "media")


@pytest.mark.parametrize("route", ["backup", "folder"])
def test_every_record_reads_back_with_the_released_token(released, route):
    place, token, records, tables, photos = released
    assert len(records["sections"]) > 1000
    with Installation(place / ("data" if route == "folder" else "restored"), WEB_CONCURRENCY="1") as new:
        if route == "backup":
            new.output_of("restore", place / "backup.zip")
        _, visitor = new.serve(role="web")
        changed = differences(tables, in_the_tables(new)) + differences(
            records, through_the_api(visitor, token)
        )
        unmeant = {
            re.sub(r"/[-0-9a-f]+/", "/", x.partition(":")[0]): x for x in changed if not MEANT.search(x)
        }
        assert not unmeant, "\n".join(unmeant.values())
        assert files_in(new.folder / "media") == photos
        assert new.query("SELECT count(*) FROM authtoken_token") == [(0,)]
        for network in records["networks"].values():
            assert new.output_of("assess", "--network", network["name"]).count("\n") > 1
