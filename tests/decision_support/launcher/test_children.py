import signal
import subprocess
import sys
import time

import psutil

from decision_support.launcher.children import Child, Program, stop_all
from tests.support.installation import is_alive
from tests.support.worker import ROOT, wait_for


def family(tmp_path, trap=""):
    """A program with a child of its own. Each start adds both their pids to a file."""
    script = f'{trap} sleep 600 & echo $$ $! >> "$0"; wait'
    return Program("family", ["/bin/sh", "-c", script, str(tmp_path / "pids")])


def members(tmp_path, start=0):
    file = tmp_path / "pids"
    wait_for(lambda: file.exists() and file.read_text().count("\n") > start)
    return [psutil.Process(int(pid)) for pid in file.read_text().splitlines()[start].split()]


def test_a_dead_child_is_started_again_without_its_orphans(tmp_path, capfd):
    child = Child(family(tmp_path))
    try:
        parent, orphan = members(tmp_path)
        parent.kill()
        wait_for(lambda: child.revive() or (tmp_path / "pids").read_text().count("\n") == 2)
        assert not is_alive(orphan)
        assert all(map(is_alive, members(tmp_path, start=1)))
    finally:
        stop_all([child], 1)
    assert "The family stopped (signal 9); starting it again." in capfd.readouterr().err


def test_a_child_that_cannot_start_is_tried_ever_less_often(capfd):
    child = Child(Program("failure", ["/bin/sh", "-c", "exit 3"]))
    started = time.monotonic()
    wait_for(lambda: child.revive() or child.early_deaths == 3)
    stop_all([child], 1)
    assert time.monotonic() - started >= 0.2 + 0.4
    assert capfd.readouterr().err.count("exit status 3") == 3


def test_a_child_that_ignores_the_request_to_stop_is_killed(tmp_path, capfd):
    child = Child(family(tmp_path, trap="trap '' TERM;"))
    processes = members(tmp_path)
    stop_all([child], 0.1)
    wait_for(lambda: not any(map(is_alive, processes)), seconds=10)


def test_children_die_with_a_parent_that_is_killed(tmp_path):
    script = (
        "import sys, time; from decision_support.launcher.children import *;"
        "child = Child(Program('family', sys.argv[1:])); print(flush=True); time.sleep(600)"
    )
    command = [sys.executable, "-c", script, *family(tmp_path).arguments]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE) as parent:
        parent.stdout.readline()
        processes = members(tmp_path)
        parent.send_signal(signal.SIGKILL)
    wait_for(lambda: not any(map(is_alive, processes)), seconds=10)
