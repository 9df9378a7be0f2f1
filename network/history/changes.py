"""Ties every write to the change set that is open around it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from typing import Any

from django.db import DEFAULT_DB_ALIAS, transaction
from django.dispatch import Signal

from network.history.models import ChangeSet, Source
from network.history.sql import execute

#: Send this after a write that bypasses ``save`` and ``delete``, with the model as the sender.
changed_in_bulk = Signal()

_open: ContextVar[tuple[ChangeSet, Callable[[], Any]] | None] = ContextVar("change_set", default=None)


@contextmanager
def change_set(source: Source, user: Any = None, summary: str = "") -> Iterator[ChangeSet]:
    """Group the writes inside as one action. ``user`` may be a function, asked at the time of a write."""
    changes = ChangeSet(source=source, summary=summary[:300])
    token = _open.set((changes, user if callable(user) else lambda: user))
    try:
        yield changes
    finally:
        _open.reset(token)


@contextmanager
def one_change_set() -> Iterator[None]:
    """A transaction whose writes share a change set: the open one, or else one of their own."""
    with transaction.atomic(), nullcontext() if _open.get() else change_set(Source.COMMAND):
        yield


def current_change_set() -> ChangeSet:
    """The open change set, stored. One in which nothing is written leaves no row."""
    changes, find_user = _open.get() or (ChangeSet(source=Source.COMMAND), lambda: None)
    changes.user_id = getattr(find_user(), "pk", None)
    # Stored on every call, because the transaction of an earlier one may have been rolled back.
    # Either branch locks the row, which keeps the feed from numbering it until this transaction ends.
    execute(
        "INSERT INTO history_changeset AS stored (id, at, user_id, source, summary, undoes_id)"
        " VALUES (%s, %s, %s, %s, %s, %s)"
        " ON CONFLICT (id) DO UPDATE SET position = NULL WHERE stored.position IS NOT NULL",
        [changes.pk, changes.at, changes.user_id, str(changes.source), changes.summary, changes.undoes_id],
    )
    changes._state.adding, changes._state.db = False, DEFAULT_DB_ALIAS
    return changes
