"""Work that the sweep starts by itself has no job until it fails. Then an admin can see it, and retry it."""

import sys
import traceback
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from network.common.disk import room
from network.common.faults import is_disk_full
from network.jobs.models import Job, Status

PAUSE = timedelta(minutes=5)


def disk_is_full() -> str:
    return _("The server’s disk is full. An admin has to free some space, and can then run this again.")


def why_cut_off() -> str:
    """For work whose process, or whose database, died under it time after time."""
    if room().full:
        return disk_is_full()
    return _(
        "The work was cut off several times: its worker or the database stopped. "
        "An admin should check the server’s log, disk space and memory."
    )


@dataclass(frozen=True)
class LastFailure:
    """The failed job, if any, of one piece of such work."""

    kind: str
    params: dict[str, Any] = field(default_factory=dict)

    def exists(self) -> bool:
        return self._jobs().exists()

    def is_recent(self) -> bool:
        """The sweep waits meanwhile, or a fault that repeats would keep a worker busy."""
        return self._jobs().filter(finished_at__gt=timezone.now() - PAUSE).exists()

    def record(self, message: str = "") -> None:
        """Store the exception that is being handled, in place of an earlier one."""
        self.clear()
        Job.objects.create(
            kind=self.kind,
            params=self.params,
            status=Status.FAILED,
            message=disk_is_full() if is_disk_full(sys.exception()) else message,
            traceback=traceback.format_exc(),
            finished_at=timezone.now(),
        )

    def clear(self) -> None:
        self._jobs().delete()

    def _jobs(self) -> QuerySet[Job]:
        return Job.objects.filter(kind=self.kind, status=Status.FAILED, params=self.params)
