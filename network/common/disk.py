"""The room that is left for the data folder."""

import os
import shutil
import tempfile
from dataclasses import dataclass
from pathlib import Path

from django.conf import settings

FULL_BELOW = 32 * 2**20  # two of PostgreSQL's log segments
LOW_BELOW = 2**30
LOW_SHARE, AMPLE = 0.05, 20 * 2**30


@dataclass(frozen=True)
class Room:
    free: int  # bytes
    full: bool
    low: bool


def room() -> Room:
    """That of the fullest disk, since the photos and the embedded database may each be mounted apart."""
    data = Path(settings.DATA_DIR)
    folders = [path for path in (data, Path(settings.MEDIA_ROOT), data / "postgres") if path.is_dir()]
    if not folders:
        return Room(0, full=True, low=True)
    usage = min(map(shutil.disk_usage, folders), key=lambda each: each.free)
    # Free bytes say nothing of quotas, of inodes, or of a disk that has turned read-only.
    full = usage.free < FULL_BELOW or not all(_takes_a_file(x) for x in folders if x.name != "postgres")
    return Room(usage.free, full, full or usage.free < max(LOW_BELOW, min(LOW_SHARE * usage.total, AMPLE)))


def _takes_a_file(folder: Path) -> bool:
    try:
        with tempfile.TemporaryFile(dir=folder) as file:
            os.write(file.fileno(), b".")
    except OSError:
        return False
    return True
