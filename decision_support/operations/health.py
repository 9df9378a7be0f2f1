"""Whether each part of the installation is alive.

Workers and the scheduler leave marks in the broker that expire unless renewed, so asking costs one
round trip however busy they are and on whichever machine they run.
"""

import contextlib
import socket
from functools import cache

import redis
from django.conf import settings
from django.db import Error, connection

QUEUES = ("default", "quick")
DISK_FULL_SECONDS = 60
WORKER_SECONDS = 30  # a worker renews its mark every 2 s
SCHEDULER_SECONDS = 30 + int(2 * settings.SWEEP_SECONDS)  # renewed with every task that it sends


@cache
def _broker(url: str) -> redis.Redis:
    url = url.replace("redis+socket://", "unix://").replace("virtual_host=", "db=")
    return redis.Redis.from_url(url, socket_timeout=1, socket_connect_timeout=1, retry=None)


def _key(part: str, host: str = "") -> str:
    return f"{settings.CELERY_BROKER_TRANSPORT_OPTIONS['global_keyprefix']}alive:{part}:{host}"


def mark_alive(part: str, seconds: int) -> None:
    with contextlib.suppress(redis.RedisError):
        marks = _broker(settings.CELERY_BROKER_URL).pipeline(transaction=False)
        for host in ("", socket.gethostname()):
            marks.set(_key(part, host), 1, ex=seconds)
        marks.execute()


def mark_disk_full() -> None:
    """A write has just failed for want of space. An external database's disk shows in no other way."""
    mark_alive("disk-full", DISK_FULL_SECONDS)


def check(host: str = "") -> dict[str, bool]:
    """Given a host, only its own workers and scheduler count."""
    try:
        keys = [_key(part, host) for part in ("scheduler", *QUEUES)]
        scheduler, *queues = _broker(settings.CELERY_BROKER_URL).mget(keys)
    except redis.RedisError:
        background = {"broker": False, "worker": False, "scheduler": False}
    else:
        background = {"broker": True, "worker": all(queues), "scheduler": bool(scheduler)}
    return {"database": _database_answers(), **background}


def _database_answers() -> bool:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1")
    except Error:
        return False
    return True
