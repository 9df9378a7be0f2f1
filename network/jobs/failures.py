"""Work that the sweep starts by itself has no job until it fails. Then an admin can see it, and retry it."""

import traceback
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from network.jobs.models import Job, Status

PAUSE = timedelta(minutes=5)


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
            message=message,
            traceback=traceback.format_exc(),
            finished_at=timezone.now(),
        )

    def clear(self) -> None:
        self._jobs().delete()

    def _jobs(self) -> QuerySet[Job]:
        return Job.objects.filter(kind=self.kind, status=Status.FAILED, params=self.params)
