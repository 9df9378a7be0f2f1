"""docker-compose.yml's commands on external servers, fed by a backup of the embedded ones.

.ci/run names this file and gives the servers: EXTERNAL_POSTGRES_URL, for a role that may create roles
and databases, and EXTERNAL_REDIS_URL. The test uses a role, a database and a queue of its own.
"""

import json
import os
import secrets
import subprocess
import sys
from contextlib import closing
from urllib.parse import urlsplit

import psycopg2
import pytest
import redis
import yaml

from tests.support.contents import files_in, rows_by_table
from tests.support.installation import Installation
from tests.support.worker import ROOT, wait_for

SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]


@pytest.fixture
def external(tmp_path):
    name, password = f"sippr_check_{secrets.token_hex(4)}", secrets.token_hex(16)
    postgres, broker = os.environ["EXTERNAL_POSTGRES_URL"], os.environ["EXTERNAL_REDIS_URL"]
    url = f"postgres://{name}:{password}@{urlsplit(postgres).netloc.rpartition('@')[2]}/{name}"
    with closing(psycopg2.connect(postgres)) as connection, connection.cursor() as cursor:
        connection.autocommit = True
        cursor.execute(f"CREATE ROLE {name} LOGIN PASSWORD '{password}'")
        try:
            cursor.execute(
                f"CREATE DATABASE {name} OWNER {name} TEMPLATE template0 ENCODING 'UTF8' LOCALE 'C.UTF-8'"
            )
            servers = {"DATABASE_URL": url, "REDIS_URL": broker, "SIPPR_QUEUE_PREFIX": f"{name}:"}
            with Installation(tmp_path / "external", **servers) as installation:
                yield installation
        finally:
            cursor.execute(f"DROP DATABASE IF EXISTS {name} WITH (FORCE)")
            cursor.execute(f"DROP ROLE {name}")
            with redis.Redis.from_url(broker) as client:
                for key in client.scan_iter(f"{name}:*"):
                    client.delete(key)


def contents(installation):
    with installation.connect() as connection:
        return rows_by_table(connection.cursor()), files_in(installation.folder / "media")


def passes_its_health_check(installation, service, port):
    _, program, *arguments = SERVICES[service]["healthcheck"]["test"]
    if program == "sippr":
        return installation.run(*arguments).status == 0
    arguments = [argument.replace("8000", str(port)) for argument in arguments]
    return subprocess.run([sys.executable, *arguments]).returncode == 0


def test_data_moves_to_external_servers_where_the_compose_commands_serve_it(external, tmp_path):
    with Installation(tmp_path / "embedded") as embedded:
        # It keeps the servers up between commands, and with no worker nothing changes by itself.
        embedded.start("scheduler").wait_to_print("running")
        embedded.output_of("load_demo")
        token = embedded.output_of("add_user", "boss", "--role", "admin", "--token").split()[-1]
        (embedded.folder / "media/photo.jpg").write_bytes(b"photo")
        embedded.output_of("backup", tmp_path / "backup.zip")
        before = contents(embedded)
    assert len(before[0]["pipes_section"]) > 1000

    external.output_of("restore", tmp_path / "backup.zip")
    assert contents(external) == before
    assert not (external.folder / "postgres").exists()
    assert not passes_its_health_check(external, "worker", 0)

    background = [external.start(*SERVICES[service]["command"]) for service in ("worker", "scheduler")]
    # As in the file, but on loopback and on a free port.
    role, *options = [
        {"0.0.0.0": "127.0.0.1", "8000": "0"}.get(word, word) for word in SERVICES["web"]["command"]
    ]
    web, visitor = external.serve(*options, role=role)
    visitor.wait_until_healthy()
    for service in ("web", "worker", "scheduler"):
        assert passes_its_health_check(external, service, urlsplit(visitor.url).port), service

    visitor.headers["Authorization"] = f"Token {token}"

    def only(collection):
        (found,) = json.loads(visitor.ask(f"/api/v1/{collection}/?network=demo-example")[1])["results"]
        return found

    code, counted = only("sections")["code"], only("assessment-runs")["damages"]
    damage = {"network": "demo-example", "section": code, "date": "2007-12-01"}
    assert visitor.post_json("/api/v1/damages/", damage)[0] == 201
    wait_for(lambda: only("assessment-runs")["damages"] == counted + 1, "the worker to recompute")
    assert [running.stop() for running in (web, *background)] == [0, 0, 0]
