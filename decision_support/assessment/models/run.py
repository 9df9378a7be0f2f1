import math

from django.db import models
from django.utils import timezone

from decision_support.assessment.models.settings import Method
from network.pipes.models import Network


class Run(models.Model):
    """One assessment of a whole network, with all that its results rest on. The newest is the current one."""

    #: Raise this when the stored fits or the meaning of a result changes: older runs are then recomputed.
    FORMAT = 1
    kept_for_undo = False

    network = models.ForeignKey(Network, models.CASCADE, related_name="runs")
    format = models.PositiveSmallIntegerField(default=FORMAT)
    computed_at = models.DateTimeField(default=timezone.now)
    method = models.CharField(max_length=10, choices=Method)
    observed_from = models.PositiveSmallIntegerField()
    as_of = models.FloatField()  # 2018.0 is the end of 2018, and 2018.25 the end of March 2019
    sections = models.PositiveIntegerField()  # in service
    damages = models.PositiveIntegerField()  # counted; with none there are no fits and no estimates
    prior_based = models.BooleanField(default=False)  # too few damages for the records to decide
    assumptions = models.JSONField()  # the settings, prices and diagnostic options
    pooled_fit = models.TextField(blank=True)
    published_fit = models.BinaryField(default=b"")

    def __str__(self) -> str:
        return f"run {self.pk}"

    @property
    def year(self) -> int:
        """The window's last calendar year, which may still be running."""
        return math.ceil(self.as_of)
