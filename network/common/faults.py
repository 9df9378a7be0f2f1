"""Telling a fault of the machine from a fault of the request or of the program."""

import errno
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from django.db import InterfaceError, OperationalError, connection

_DISK_FULL = "53100"
_PAST_A_LIMIT = "54"  # PostgreSQL's class of errors that the same statement would meet again


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    seen = set()
    while error is not None and id(error) not in seen:
        seen.add(id(error))
        yield error
        error = error.__cause__ or error.__context__


def is_disk_full(error: BaseException | None) -> bool:
    return any(
        getattr(cause, "pgcode", None) == _DISK_FULL
        or (isinstance(cause, OSError) and cause.errno in (errno.ENOSPC, errno.EDQUOT))
        for cause in _causes(error)
    )


def is_outage(error: BaseException | None) -> bool:
    """The database is away or busy, and the same work may well succeed later."""
    return any(
        isinstance(cause, OperationalError | InterfaceError)
        and not (getattr(cause.__cause__, "pgcode", None) or "").startswith(_PAST_A_LIMIT)
        for cause in _causes(error)
    )


@contextmanager
def outages_raised() -> Iterator[None]:
    """Around validation. Django swallows a failed query there, and then reports a duplicate."""
    failures: list[OperationalError] = []

    def watch(execute: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return execute(*arguments)
        except OperationalError as error:
            failures.append(error)
            raise

    try:
        with connection.execute_wrapper(watch):
            yield
    finally:
        if failures:
            raise failures[0]
