"""The process that runs one embedded server for as long as some command uses it (see sharing.py)."""

import fcntl
import os
import shutil
import signal
import sys
import time
from pathlib import Path

from decision_support.launcher.children import Child, stop_all
from decision_support.launcher.folder import DataFolder
from decision_support.launcher.locks import is_locked, try_lock
from decision_support.launcher.messages import LaunchError
from decision_support.launcher.postgres import Postgres
from decision_support.launcher.sharing import Server, Signposts
from decision_support.launcher.valkey import Valkey

MOST_FAILED_STARTS = 6


def keep(server: Server) -> None:
    files = Signposts(server)
    signal.signal(signal.SIGTERM, lambda *_: files.stop.touch())
    # Age-based cleaners of /tmp pass over a locked folder.
    fcntl.flock(os.open(server.scratch, os.O_RDONLY), fcntl.LOCK_SH)
    children = []
    try:
        child = Child(server.prepare())
        children.append(child)
        while not files.stop.exists():
            if gate := try_lock(files.gate):
                if not is_locked(files.users):
                    # The gate stays shut until this process ends, so nobody joins a stopping server.
                    os.dup(gate.fileno())
                    break
                gate.close()
            child.revive()
            if child.early_deaths and server.answers():
                child.early_deaths = 0
            if child.early_deaths >= MOST_FAILED_STARTS:
                raise LaunchError(f"The {server.title} keeps failing to start.")
            time.sleep(0.05)
    finally:
        stop_all(children, grace_seconds=60)
        shutil.rmtree(server.scratch, ignore_errors=True)


if __name__ == "__main__":
    name, path = sys.argv[1:]
    try:
        keep(Postgres(DataFolder(Path(path))) if name == Postgres.name else Valkey(DataFolder(Path(path))))
    except LaunchError as error:
        sys.exit(str(error))
