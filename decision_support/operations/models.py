from datetime import timedelta

from django.db import models
from django.utils import timezone

OVERDUE = timedelta(days=2)  # a nightly backup that has been missed


class Backup(models.Model):
    """A file that ``sippr backup`` wrote from this database."""

    taken_at = models.DateTimeField()
    file = models.TextField()
    sections = models.BigIntegerField()
    damages = models.BigIntegerField()
    verified_at = models.DateTimeField(null=True)
    fault = models.TextField(blank=True)  # what the last check found wrong

    class Meta:
        ordering = ["-taken_at", "-pk"]

    def __str__(self) -> str:
        return self.file

    @property
    def is_overdue(self) -> bool:
        return timezone.now() - self.taken_at > OVERDUE
