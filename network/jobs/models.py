from typing import Any, ClassVar, Self

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from network.common.reach import WithinReach
from network.jobs.registry import known_kinds


class Status(models.TextChoices):
    QUEUED = "queued", _("Waiting")
    RUNNING = "running", _("Running")
    DONE = "done", _("Finished")
    FAILED = "failed", _("Failed")


class Job(models.Model):
    kind = models.CharField(max_length=60)
    params = models.JSONField(default=dict)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    network_id = models.BigIntegerField(null=True)  # whose people may see it; it outlives that network
    language = models.CharField(max_length=10, default="en")
    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED, db_index=True)
    progress = models.FloatField(default=0.0)  # from 0 to 1
    message = models.TextField(blank=True)  # the present step, or why it failed
    traceback = models.TextField(blank=True)  # of an unforeseen failure; for admins only
    result = models.JSONField(null=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    created_at = models.DateTimeField(default=timezone.now)
    started_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)

    objects: ClassVar[WithinReach[Self]] = WithinReach()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.title

    def save(self, *args: Any, **kwargs: Any) -> None:
        if self.network_id is None and isinstance(self.params.get("network"), int):
            self.network_id = self.params["network"]
        super().save(*args, **kwargs)

    @property
    def title(self) -> str:
        return str(kind.title) if (kind := known_kinds().get(self.kind)) else self.kind

    @property
    def is_over(self) -> bool:
        return self.status in (Status.DONE, Status.FAILED)
