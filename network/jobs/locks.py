"""PostgreSQL advisory locks. A lock dies with its process, so a killed worker never blocks the next."""

import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.db import Error, connection


@contextmanager
def exclusive(topic: str, key: int = 0, *, wait: bool = False) -> Iterator[bool]:
    """Yield whether this process holds the lock; with ``wait`` it always does."""
    lock = _numbers(topic, key)
    with connection.cursor() as cursor:
        if wait:
            cursor.execute("SELECT true FROM pg_advisory_lock(%s, %s)", lock)
        else:
            cursor.execute("SELECT pg_try_advisory_lock(%s, %s)", lock)
        held: bool = cursor.fetchone()[0]
    try:
        yield held
    finally:
        if held:
            # A lost connection has released it already.
            with suppress(Error), connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_unlock(%s, %s)", lock)


def lock_until_commit(topic: str, key: int = 0) -> None:
    """Wait for the lock, and hold it to the end of the open transaction."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(%s, %s)", _numbers(topic, key))


def _numbers(topic: str, key: int) -> list[int]:
    return [zlib.crc32(topic.encode()) >> 1, key % 2**31]
