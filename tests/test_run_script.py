"""`./run` in a copy of the checkout that has no dependencies, with stand-ins for the installer and SIPPR."""

import shutil
import subprocess
import sys

import pytest

from tests.support.worker import ROOT

TOOLS = ("cmp", "cp", "dirname", "mkdir", "readlink", "rm", "touch")


class Checkout:
    def __init__(self, place):
        self.place, self.root, self.bin = place, place / "my checkout", place / "bin"
        package = self.root / "decision_support/launcher"
        for folder in (package, self.root / "requirements", self.bin):
            folder.mkdir(parents=True)
        (package / "__main__.py").write_text("import os, sys; print(os.getcwd(), sys.argv[1:]); sys.exit(3)")
        (self.root / "requirements/base.txt").write_text("one")
        shutil.copy(ROOT / "run", self.root)
        for tool in TOOLS:
            (self.bin / tool).symlink_to(shutil.which(tool))
        (self.bin / "python3").symlink_to(sys.executable)
        self.stand_in("uv", "echo chatter from the installer")

    def stand_in(self, name, script):
        (self.bin / name).unlink(missing_ok=True)
        (self.bin / name).write_text(f"#!/bin/sh\n{script}\n")
        (self.bin / name).chmod(0o755)

    def run(self, *arguments):
        command = [self.root / "run", *arguments]
        return subprocess.run(
            command, cwd=self.place, env={"PATH": str(self.bin)}, capture_output=True, text=True
        )


@pytest.fixture
def checkout(tmp_path):
    return Checkout(tmp_path.resolve())


def test_it_passes_on_the_folder_the_arguments_and_the_status_and_prints_nothing_itself(checkout):
    done = checkout.run("assess", "--network", "my town")
    assert (done.returncode, done.stdout) == (3, f"{checkout.place} ['assess', '--network', 'my town']\n")
    assert "chatter" in done.stderr


def test_it_installs_again_only_when_the_lock_file_has_changed(checkout):
    checkout.run()
    assert checkout.run().stderr == ""
    (checkout.root / "requirements/base.txt").write_text("two")
    assert "Installing" in checkout.run().stderr


def test_an_old_python_gets_one_sentence(checkout):
    checkout.stand_in("python3", "exit 1")
    done = checkout.run("serve")
    assert (done.returncode, done.stderr) == (
        1,
        "SIPPR needs Python 3.11 or later, and there is none on PATH.\n",
    )


def test_a_python_without_pip_is_told_what_to_install_and_the_next_run_tries_again(checkout):
    (checkout.bin / "uv").unlink()
    (checkout.root / ".venv/bin").mkdir(parents=True)
    checkout.stand_in("python3", '[ "$1" != -m ]')
    shutil.copy(checkout.bin / "python3", checkout.root / ".venv/bin/python")
    for done in (checkout.run("serve"), checkout.run("serve")):
        assert done.returncode == 1
        assert done.stderr.endswith("sudo apt install python3-venv\n")
