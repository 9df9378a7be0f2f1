"""Run a Python module with a temporary data folder: `python -m tests.throwaway pytest -q`.

Unless DATABASE_URL and REDIS_URL name servers, embedded ones run in that folder and vanish with it.
"""

import os
import signal
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import psycopg2

from decision_support.launcher.folder import DataFolder
from decision_support.launcher.messages import LaunchError
from decision_support.launcher.services import Services


def skip_disk_flushes(url):
    with closing(psycopg2.connect(url)) as connection, connection.cursor() as cursor:
        connection.autocommit = True
        cursor.execute("ALTER SYSTEM SET fsync = off")
        cursor.execute("SELECT pg_reload_conf()")


def run(module, *arguments):
    with tempfile.TemporaryDirectory(prefix="sippr-") as temporary:
        services = Services(DataFolder(Path(temporary).resolve() / "data"))
        provided = services.environment()
        with services.running():
            # Benchmarks keep the flushes: they measure the server as users run it.
            if module == "pytest" and "DATABASE_URL" in provided:
                skip_disk_flushes(provided["DATABASE_URL"])
            child = subprocess.Popen([sys.executable, "-m", module, *arguments], env=os.environ | provided)
            # The servers must outlast the child's own clean-up. Ctrl-C reaches it from the terminal.
            signal.signal(signal.SIGINT, signal.SIG_IGN)
            signal.signal(signal.SIGTERM, lambda *_: child.send_signal(signal.SIGINT))
            return child.wait()


if __name__ == "__main__":
    try:
        sys.exit(run(*sys.argv[1:]))
    except LaunchError as error:
        sys.exit(str(error))
