from datetime import timedelta
from typing import TYPE_CHECKING, ClassVar, Self

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from network.common.reach import WithinReach
from network.importing.options import ReadOptions

if TYPE_CHECKING:
    from network.importing.kinds import RecordKind

FILES_KEPT_FOR = timedelta(days=14)


class Upload(models.Model):
    """A file on its way in through the browser, and afterwards the memory of how it was read."""

    kept_for_undo = False  # undoing a network's deletion needs its records, not the files that they came in

    kind = models.CharField(max_length=40)
    network = models.ForeignKey("pipes.Network", models.CASCADE, null=True, related_name="+")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    uploaded_at = models.DateTimeField(default=timezone.now)
    file_name = models.CharField(max_length=255)
    # In the database, so that a worker on another machine has it too. Emptied after FILES_KEPT_FOR.
    content = models.BinaryField()
    options = models.JSONField(default=dict)
    # A digest of the headings, by which a later file of the same layout finds these options.
    layout = models.CharField(max_length=64, blank=True)
    remembered_from = models.CharField(max_length=255, blank=True)
    review = models.JSONField(default=dict)
    refusals = models.JSONField(default=list)  # [row, column, cause]
    job = models.ForeignKey("jobs.Job", models.SET_NULL, null=True, related_name="+")
    stored_at = models.DateTimeField(null=True)
    change_set_id = models.UUIDField(null=True)

    objects: ClassVar[WithinReach[Self]] = WithinReach()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.file_name

    def get_absolute_url(self) -> str:
        return reverse("importing:upload", args=[self.pk])

    @property
    def record_kind(self) -> "RecordKind":
        from network.importing.kinds import record_kinds  # it loads every reader of files

        return record_kinds()[self.kind]

    @property
    def read_options(self) -> ReadOptions:
        return ReadOptions.from_json(self.options)

    @property
    def is_busy(self) -> bool:
        return self.job is not None and not self.job.is_over

    @property
    def has_expired(self) -> bool:
        return self.uploaded_at < timezone.now() - FILES_KEPT_FOR
