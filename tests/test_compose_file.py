import shlex
import subprocess
import sys

import yaml

from tests.support.worker import ROOT

FILE = ROOT / "docker-compose.yml"


def test_it_follows_the_compose_specification():
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec", FILE]
    done = subprocess.run(check, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_every_service_has_a_health_check_and_a_declared_volume():
    compose = yaml.safe_load(FILE.read_text())
    assert set(compose["services"]) == {"web", "worker", "scheduler", "postgres", "redis"}
    for service in compose["services"].values():
        assert service["healthcheck"]["test"][0] == "CMD"
        assert service["volumes"][0].partition(":")[0] in compose["volumes"]


def test_the_image_copies_only_what_exists():
    lines = map(
        shlex.split, (line for line in (ROOT / "Dockerfile").read_text().splitlines() if line[:4] == "COPY")
    )
    sources = [source for words in lines for source in words[1:-1]]
    assert sources
    assert [source for source in sources if not (ROOT / source).exists()] == []
