"""The long-running programs: the web server, the workers and the scheduler."""

import os
import socket
import subprocess
from functools import partial

from decision_support.launcher.children import Program, python_program

# Celery warns root in case messages are pickles, which can run code. Ours are JSON.
ROOT_WARNING = "ignore:You're running the worker with superuser privileges"


def web(listener: socket.socket) -> list[Program]:
    # The launcher owns the socket, so visitors queue on it while the web server is restarted.
    settings = "--config=python:decision_support.launcher.gunicorn_settings"
    address = f"--bind=fd://{listener.fileno()}"
    return [python_program("web server", "gunicorn", settings, address, pass_fds=[listener.fileno()])]


def workers(concurrency: int) -> list[Program]:
    """Quick tasks have a process to themselves, so that they never wait for a refit or a plan.

    Those long jobs give way to the pages where both want a core.
    """
    return [
        _celery(
            f"{queue} worker",
            "worker",
            f"--queues={queue}",
            f"--concurrency={processes}",
            f"--hostname={queue}.{os.getpid()}@%h",
            "--prefetch-multiplier=1",
            "--without-gossip",
            "--without-mingle",
            niceness=niceness,
        )
        for queue, processes, niceness in (("default", concurrency, 10), ("quick", 1, 0))
    ]


def scheduler() -> list[Program]:
    # The schedule stays in memory: a file of last run times is one more thing for a crash to damage.
    return [_celery("scheduler", "beat", "--scheduler=celery.beat:Scheduler")]


def _celery(name: str, *arguments: str, niceness: int = 0) -> Program:
    environment = os.environ | {
        "PYTHONWARNINGS": ",".join(filter(None, [os.environ.get("PYTHONWARNINGS"), ROOT_WARNING])),
        "CELERY_SKIP_CHECKS": "1",  # Django's checks would load every page's code
    }
    app = "--app=decision_support.site.celery"
    # Its log goes to standard error. Standard output has only banners.
    options = {"env": environment, "stdout": subprocess.DEVNULL, "preexec_fn": partial(os.nice, niceness)}
    return python_program(name, "celery", app, *arguments, **options)
