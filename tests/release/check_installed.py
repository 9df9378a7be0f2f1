"""SIPPR installed outside the checkout. These fetch packages, so only .ci/run names this file."""

import os
import pwd
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from tests.support.installation import Installation, is_alive
from tests.support.worker import ROOT, wait_for


@pytest.fixture
def place():
    with tempfile.TemporaryDirectory(prefix="sippr-installed-") as folder:
        yield Path(folder)


def install(source, environment, python=sys.executable):
    """The locked dependencies, then SIPPR. uv's check fails if SIPPR asks for anything else."""
    subprocess.run(["uv", "venv", "--quiet", "--python", python, environment], check=True)
    for arguments in (
        ["install", "-r", ROOT / "requirements/base.txt"],
        ["install", "--no-deps", source],
        ["check"],
    ):
        subprocess.run(["uv", "pip", *arguments, "--quiet", "--python", environment], check=True)
    return [str(environment / "bin/sippr")]


def assert_serves_the_demo(installation):
    serve, visitor = installation.serve("--demo")
    page = visitor.sign_in("admin", serve.password)
    assert "Simulated data" in page
    files = set(re.findall(r'(?:src|href)="(/static/[^"]+)"', page))
    assert {Path(file).suffix for file in files} >= {".css", ".js"}
    assert {file: visitor.ask(file)[0] for file in files} == dict.fromkeys(files, 200)
    assert "Заданий с ошибками нет" in visitor.ask("/operations/jobs/", Accept_Language="ru")[1]
    assert visitor.ask("/api/v1/schema/")[0] == 200
    visitor.wait_until_healthy()
    processes = serve.descendants()
    assert serve.stop() == 0
    wait_for(lambda: not any(map(is_alive, processes)), "everything to stop", seconds=5)
    assert "Traceback" not in serve.stderr


def test_a_built_wheel_serves_the_demo_for_a_plain_user(place):
    subprocess.run(["uv", "build", "--quiet", "--out-dir", place / "dist", ROOT], check=True)
    (wheel,) = (place / "dist").glob("*.whl")
    user, python = None, sys.executable
    if os.geteuid() == 0:
        # Root's own Python may lie in its closed home.
        user, python = pwd.getpwnam("nobody"), shutil.which("python3", path="/usr/bin:/usr/local/bin")
        os.chown(place, user.pw_uid, user.pw_gid)
    program = install(wheel, place / "environment", python)
    with Installation(place / "data", program, user=user, HOME=str(place)) as installation:
        assert_serves_the_demo(installation)


def test_an_install_from_a_git_url_serves_the_demo_from_a_closed_folder(place):
    program = install(f"git+{ROOT.as_uri()}", place / "environment")
    with Installation(place / "my data", program) as installation:
        assert_serves_the_demo(installation)
