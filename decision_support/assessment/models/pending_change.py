from django.db import models


class PendingChange(models.Model):
    """A write that the stored results do not reflect yet.

    Triggers add these rows in the writer's own transaction, whatever route it took. Writers only
    insert, so they never wait for each other or for a run; a run deletes the rows that it saw.
    """

    network_id = models.BigIntegerField(db_index=True)
    section_id = models.BigIntegerField(null=True)  # empty: prices, settings or many sections at once
    refreshed = models.BooleanField(db_default=False)  # the section's own result has caught up

    def __str__(self) -> str:
        return f"network {self.network_id}, section {self.section_id}"


class UnfinishedRuns(models.Model):
    """How many recomputes of a network in a row have started and not ended."""

    network_id = models.BigIntegerField(unique=True)
    count = models.PositiveIntegerField(default=0)

    def __str__(self) -> str:
        return f"network {self.network_id}: {self.count}"
