from django.db import models

from decision_support.assessment.models.run import Run
from network.pipes.models import Network


class RunIndex(models.Model):
    """What lets a large run be filtered, sorted and drawn in memory. A small run has none."""

    kept_for_undo = False

    run = models.OneToOneField(Run, models.CASCADE, related_name="index")
    # The keys of two sets of arrays. Runs share the register's for as long as no section changes.
    results = models.CharField(max_length=40)
    register = models.CharField(max_length=40)
    facts = models.JSONField()  # totals that would take a reading of every row

    def __str__(self) -> str:
        return f"index of run {self.run_id}"


class StoredArray(models.Model):
    """One column of an index, for the run's sections in the order of their codes. It never changes."""

    kept_for_undo = False

    network = models.ForeignKey(Network, models.CASCADE, related_name="+")
    key = models.CharField(max_length=40, db_index=True)
    name = models.CharField(max_length=40)
    content = models.BinaryField()

    def __str__(self) -> str:
        return f"{self.name} of {self.key}"
