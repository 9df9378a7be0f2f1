"""Settings that gunicorn reads. WEB_CONCURRENCY sets the number of processes."""

import os
from importlib import import_module

wsgi_app = "decision_support.site.wsgi"
# Even on two cores: a process's threads take turns, so with fewer one may be crowded while a core is idle.
workers = int(os.environ.get("WEB_CONCURRENCY") or 4)
# Threads keep a slow phone or a long export from holding up a whole process. Each has a connection.
worker_class = "gthread"
threads = 4
preload_app = True
timeout = 120
graceful_timeout = 4
loglevel = "warning"
# A filtered list's address can carry many values.
limit_request_line = 8190
# It would be written to the home folder, and shared by every SIPPR of this user.
control_socket_disable = True


def on_starting(server: object) -> None:
    # Django would load the pages' code on the first request, in each process over again.
    import_module("decision_support.site.urls")
