import json
import os
import re
import subprocess
import sys

import pytest
import yaml

from tests.support.worker import ROOT

#: The compose file gives these itself, or the image does.
FIXED = {"SIPPR_DATA_DIR"}


def documented():
    pages = "".join((ROOT / "docs" / name).read_text() for name in ("production.md", "sign-on.md"))
    return set(re.findall(r"^\| `([A-Z][A-Z_]+)` \|", pages, re.MULTILINE))


def test_every_setting_that_the_code_reads_is_documented():
    code = "".join(
        x.read_text() for part in ("network", "decision_support") for x in (ROOT / part).rglob("*.py")
    )
    assert set(re.findall(r'"(SIPPR_[A-Z_]+)"', code)) == {x for x in documented() if x.startswith("SIPPR_")}


@pytest.mark.parametrize("service", ["web", "worker", "scheduler"])
def test_the_compose_file_passes_every_documented_setting(service):
    passed = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"][service]["environment"]
    assert set(passed) == documented() - FIXED


@pytest.mark.parametrize(
    ("asked", "bound"),
    [
        ({}, [False, False]),
        ({"SIPPR_HSTS_SUBDOMAINS": "1"}, [True, False]),
        ({"SIPPR_HSTS_PRELOAD": "1"}, [True] * 2),
    ],
)
def test_hsts_binds_other_hosts_only_when_asked(asked, bound):
    script = (
        "import json; from decision_support.site import settings as s;"
        "print(json.dumps([s.SECURE_HSTS_INCLUDE_SUBDOMAINS, s.SECURE_HSTS_PRELOAD]))"
    )
    environment = os.environ | {"SIPPR_HTTPS": "1"} | asked
    assert (
        json.loads(subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, env=environment))
        == bound
    )
