"""Keeps a frozen database from taking every thread of the web server, and with them /health/.

While a request is slow, a thread asks the database whether it is there. If it is silent, the requests that
wait on it are cut off, and new ones are turned away at once until it answers again.
"""

import contextlib
import logging
import os
import socket
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any

import psycopg2
from django.conf import settings
from django.core.exceptions import MiddlewareNotUsed
from django.db import connections
from django.http import HttpRequest, HttpResponse

from decision_support.operations.probing import Answer, probe_database
from network.common.refusals import unavailable

logger = logging.getLogger(__name__)

SLOW_SECONDS = 1.5
ROUND_SECONDS = 0.5


class Watchdog:
    def __init__(self) -> None:
        self.frozen = False
        self._requests: dict[int, tuple[float, Any]] = {}  # by thread: its start and its connection
        self._process = 0
        self._starting = threading.Lock()

    @contextlib.contextmanager
    def watching(self, database: Any) -> Iterator[None]:
        with self._starting:
            if self._process != os.getpid():  # a thread does not survive gunicorn's fork
                self._process = os.getpid()
                threading.Thread(target=self._watch, name="database watchdog", daemon=True).start()
        self._requests[threading.get_ident()] = time.monotonic(), database
        try:
            yield
        finally:
            del self._requests[threading.get_ident()]

    def _watch(self) -> None:
        answered = 0.0
        while True:
            time.sleep(ROUND_SECONDS)
            oldest = min((start for start, _ in self._requests.copy().values()), default=time.monotonic())
            if not self.frozen and time.monotonic() - max(oldest, answered) < SLOW_SECONDS:
                continue
            silent, answered = probe_database() is Answer.SILENT, time.monotonic()
            if silent and not self.frozen:
                logger.error("The database is silent; requests get 503 until it answers.")
            self.frozen = silent
            for _, database in self._requests.copy().values() if silent else ():
                _cut(database.connection)


def _cut(line: Any) -> None:
    """The thread that waits on it then gets the error of a lost connection."""
    if line is not None:
        with contextlib.suppress(OSError, psycopg2.Error), socket.socket(fileno=os.dup(line.fileno())) as end:
            end.shutdown(socket.SHUT_RDWR)


watchdog = Watchdog()


def watchdog_middleware(get_response: Callable[[HttpRequest], HttpResponse]) -> Any:
    if not settings.WATCH_DATABASE:
        raise MiddlewareNotUsed

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.path.rstrip("/") == "/health":
            return get_response(request)
        database = connections["default"]
        with watchdog.watching(database):
            if not watchdog.frozen:
                # Not left to the first query, which would go on to wait for a new connection.
                database.close_if_health_check_failed()
            return unavailable(request) if watchdog.frozen else get_response(request)

    return middleware
