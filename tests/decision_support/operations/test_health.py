import shutil
import socket
from types import SimpleNamespace

import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from decision_support.operations import health


@pytest.fixture(autouse=True)
def own_marks(settings, request):
    options = settings.CELERY_BROKER_TRANSPORT_OPTIONS
    prefix = options["global_keyprefix"] + request.node.name
    settings.CELERY_BROKER_TRANSPORT_OPTIONS = {**options, "global_keyprefix": prefix}


@pytest.fixture(autouse=True)
def free_space(monkeypatch):
    def leave(megabytes):
        usage = SimpleNamespace(total=50_000 * 2**20, free=megabytes * 2**20)
        monkeypatch.setattr(shutil, "disk_usage", lambda path: usage)

    leave(20_000)
    return leave


def report(client):
    response = client.get("/health/")
    return response.status_code, response.json()


def test_all_is_well_only_when_both_queues_and_the_scheduler_have_reported(db, client):
    health.mark_alive("scheduler", 60)
    health.mark_alive("default", 60)
    parts = {"database": True, "broker": True, "scheduler": True, "disk": True, "warnings": []}
    assert report(client) == (200, {"status": "degraded", "worker": False, **parts})
    health.mark_alive("quick", 60)
    assert report(client) == (200, {"status": "ok", "worker": True, **parts})


def test_a_lost_broker_does_not_take_the_site_out_of_service(db, client, settings, tmp_path):
    settings.CELERY_BROKER_URL = f"redis+socket://{tmp_path}/none"
    status, parts = report(client)
    assert (status, parts["status"], parts["broker"]) == (200, "degraded", False)


def test_a_lost_database_does(db, client, monkeypatch):
    monkeypatch.setitem(connection.settings_dict, "NAME", "absent")
    status, parts = report(client)
    assert (status, parts["status"], parts["database"]) == (503, "down", False)


@pytest.mark.parametrize(
    ("megabytes", "status", "warned"), [(10, 503, True), (500, 200, True), (5000, 200, False)]
)
def test_so_does_a_full_disk_and_a_nearly_full_one_is_warned_of(
    db, client, free_space, megabytes, status, warned
):
    free_space(megabytes)
    answered, parts = report(client)
    assert (answered, parts["disk"]) == (status, status == 200)
    assert parts["warnings"] == [f"Disk space is low: {megabytes} MB are left."] * warned


def test_a_write_that_found_no_space_counts_though_our_own_disk_has_some(db, client):
    health.mark_disk_full()
    assert report(client)[0] == 503


def test_a_containers_check_counts_only_its_own_machine(db, monkeypatch, capsys):
    health.mark_alive("scheduler", 60)
    call_command("health", "scheduler")
    assert capsys.readouterr().out == "scheduler: up\n"
    monkeypatch.setattr(socket, "gethostname", lambda: "elsewhere")
    with pytest.raises(CommandError, match="Not running: scheduler"):
        call_command("health", "scheduler")
