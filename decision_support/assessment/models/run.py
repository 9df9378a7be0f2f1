import math

from django.db import models
from django.utils import timezone

from decision_support.assessment.models.settings import methods
from network.pipes.models import Network


class Run(models.Model):
    """One assessment of a whole network, with all that its results rest on. The newest is the current one."""

    #: Raise this when the stored fits or the meaning of a result changes: older runs are then recomputed.
    FORMAT = 2
    #: Shown until then. Format 1 has the published indicators, and no advice.
    READABLE = (1, 2)
    kept_for_undo = False

    network = models.ForeignKey(Network, models.CASCADE, related_name="runs")
    format = models.PositiveSmallIntegerField(default=FORMAT)
    computed_at = models.DateTimeField(default=timezone.now)
    method = models.CharField(max_length=20, choices=methods)
    observed_from = models.PositiveSmallIntegerField()
    as_of = models.FloatField()  # 2018.0 is the end of 2018, and 2018.25 the end of March 2019
    first_year = models.PositiveSmallIntegerField(null=True)  # the earliest that it advises
    sections = models.PositiveIntegerField()  # in service
    damages = models.PositiveIntegerField()  # counted, in ended lives too; with none there are no estimates
    prior_based = models.BooleanField(default=False)  # too few damages for the records to decide
    assumptions = models.JSONField()  # the settings, prices and diagnostic options

    def __str__(self) -> str:
        return f"run {self.pk}"

    @property
    def year(self) -> int:
        """The window's last calendar year, which may still be running."""
        return math.ceil(self.as_of)

    @property
    def advises(self) -> bool:
        return bool(self.damages and self.first_year)

    @property
    def advised_from(self) -> int:
        """The first year to show. From New Year until the next run, that is later than ``first_year``."""
        return max(self.first_year or self.year + 1, timezone.localdate().year)


class StoredFit(models.Model):
    """What one method learned in a run. A run without enough data has none."""

    kept_for_undo = False

    run = models.ForeignKey(Run, models.CASCADE, related_name="fits")
    method = models.CharField(max_length=20)
    content = models.BinaryField()

    def __str__(self) -> str:
        return f"{self.method} fit of run {self.run_id}"
