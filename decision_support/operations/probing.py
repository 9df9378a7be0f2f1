"""Asking the database whether it is there, without waiting on one that is frozen."""

import select
import time
from contextlib import closing
from enum import Enum, auto
from typing import Any

import psycopg2
from django.db import connection
from psycopg2.extensions import POLL_OK, POLL_READ

PATIENCE_SECONDS = 5.0


class Answer(Enum):
    READY = auto()
    REFUSED = auto()  # it is down, has no connection to spare, or takes no writes
    SILENT = auto()


def probe_database() -> Answer:
    """Through a connection of its own, since a query on Django's cannot be given up."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    try:
        with closing(psycopg2.connect(async_=True, **connection.get_connection_params())) as line:
            _wait(line, deadline)
            cursor = line.cursor()
            cursor.execute("SHOW transaction_read_only")
            _wait(line, deadline)
            return Answer.READY if cursor.fetchone() == ("off",) else Answer.REFUSED
    except TimeoutError:
        return Answer.SILENT
    except psycopg2.Error:
        return Answer.REFUSED


def _wait(line: Any, deadline: float) -> None:
    while (state := line.poll()) != POLL_OK:
        waiting = select.poll()
        waiting.register(line.fileno(), select.POLLIN if state == POLL_READ else select.POLLOUT)
        if not waiting.poll(max(deadline - time.monotonic(), 0) * 1000):
            raise TimeoutError
