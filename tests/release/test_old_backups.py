"""What an earlier release stored opens, whole, in this one. The backups are simulated and never change."""

import json
import zipfile
from pathlib import Path

import pytest
from django.core.management import call_command

from decision_support.assessment.recomputing import up_to_date_run
from network.history.models import ChangeSet
from network.history.undo import undo
from network.pipes.models import Damage, Network, Section

BACKUPS = sorted(Path(__file__).with_name("backups").glob("*.zip"))


@pytest.fixture(params=BACKUPS, ids=lambda path: path.stem)
def restored(request, transactional_db, settings, tmp_path):
    """The number of rows that the backup has of each table."""
    settings.MEDIA_ROOT = tmp_path / "media"
    call_command("restore", request.param, "--overwrite")
    with zipfile.ZipFile(request.param) as archive:
        return {
            name: table["rows"] for name, table in json.loads(archive.read("manifest.json"))["tables"].items()
        }


def test_its_records_results_and_history_are_all_usable(restored, client_as, person):
    assert (Section.objects.count(), Damage.objects.count()) == (
        restored["pipes_section"],
        restored["pipes_damage"],
    )
    network, client = Network.objects.get(), client_as("admin")
    up_to_date_run(network)

    def ids(collection):
        rows = client.get(f"/api/v1/{collection}/").json()["results"]
        assert rows, collection
        return [row["id"] for row in rows]

    plans = [f"/networks/{network.pk}/plans/{pk}/" for pk in ids("scenarios")]
    pages = [
        *(f"/networks/{network.pk}/{page}/" for page in ("list", "dashboard", "prices", "journal")),
        *(f"/sections/{pk}/{part}" for pk in ids("sections") for part in ("", "card/evidence/")),
        *(plan + part for plan in plans for part in ("", "report/", "workbook/")),
        *(f"/networks/{network.pk}/backtest/{pk}/" for pk in ids("backtests")),
        *(f"/studies/{pk}/{part}" for pk in ids("studies") for part in ("", "export.xlsx")),
        f"/breakers/{ids('breakers')[0]}/",
        "/api/v1/breaker-models/",
        f"/damages/{Damage.objects.exclude(photo='').get().pk}/photo/",
        "/history/",
    ]
    assert {page: status for page in pages if (status := client.get(page).status_code) != 200} == {}

    undo(ChangeSet.objects.get(pk=Section.history.get(history_type="-").change_set_id), person("admin"))
    assert Section.objects.count() == restored["pipes_section"] + 1
