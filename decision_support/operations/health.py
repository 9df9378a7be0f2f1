"""Whether each part of the installation is alive.

Workers and the scheduler leave marks in the broker that expire unless renewed, so asking costs one
round trip however busy they are and on whichever machine they run.
"""

import contextlib
import socket
from functools import cache

import redis
from django.conf import settings
from django.utils.translation import gettext as _

from decision_support.operations.probing import Answer, probe_database
from decision_support.operations.watchdog import watchdog
from network.common.disk import room
from network.common.figures import number

QUEUES = ("default", "quick")
DISK_FULL_SECONDS = 30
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
        keys = [_key("disk-full"), *(_key(part, host) for part in ("scheduler", *QUEUES))]
        write_failed, scheduler, *queues = _broker(settings.CELERY_BROKER_URL).mget(keys)
    except redis.RedisError:
        write_failed, background = None, {"broker": False, "worker": False, "scheduler": False}
    else:
        background = {"broker": True, "worker": all(queues), "scheduler": bool(scheduler)}
    database = not watchdog.frozen and probe_database() is Answer.READY
    return {"database": database, **background, "disk": not (write_failed or room().full)}


def can_save(parts: dict[str, bool]) -> bool:
    """Without the rest people can still read and save."""
    return parts["database"] and parts["disk"]


def warnings() -> list[str]:
    left = room()
    message = _("Disk space is low: %(free)s MB are left.") % {"free": number(left.free / 2**20)}
    return [message] if left.low else []
