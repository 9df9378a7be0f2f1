"""File locks. The kernel frees one when its holder dies, so unlike a pid file it is never stale."""

import fcntl
import os
from pathlib import Path
from typing import TextIO


def _open(path: Path) -> TextIO:
    # Private, since anyone who can read a file can lock it.
    return os.fdopen(os.open(path, os.O_RDWR | os.O_CREAT | os.O_APPEND, 0o600), "a+")


def wait_for_lock(path: Path, *, shared: bool = False) -> TextIO:
    """The lock is held until the returned file is closed."""
    file = _open(path)
    fcntl.flock(file, fcntl.LOCK_SH if shared else fcntl.LOCK_EX)
    return file


def try_lock(path: Path) -> TextIO | None:
    """An exclusive lock, or None while anyone else holds one of either kind."""
    file = _open(path)
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        file.close()
        return None
    return file


def is_locked(path: Path) -> bool:
    """Looking takes the lock for an instant, so callers must not look at the same time."""
    file = try_lock(path)
    if file is None:
        return True
    file.close()
    return False
