from typing import ClassVar, Self

from django.conf import settings as site_settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from network.common.bounds import not_empty, one_of
from network.common.reach import WithinReach
from network.jobs.models import Job, Status
from network.pipes.models import Network


class Kind(models.TextChoices):
    COMPETING_RISKS = "competing_risks", _("Competing risks")
    LIFE_CYCLE = "life_cycle", _("Life-cycle hazard")
    LIFETIMES = "lifetimes", _("Lifetimes")


class Study(models.Model):
    """Its inputs are a snapshot: later changes to a network's records do not reach it."""

    name = models.CharField(_("name"), max_length=200)
    kind = models.CharField(max_length=20, choices=Kind)
    network = models.ForeignKey(Network, models.SET_NULL, null=True, related_name="+")
    source = models.TextField()  # the names of the files or of the network
    simulated = models.BooleanField(default=False)
    selection = models.JSONField(default=dict)  # which rows or sections were taken
    inputs = models.JSONField(null=True)
    settings = models.JSONField(default=dict)
    result = models.JSONField(null=True)
    problem = models.TextField(blank=True)  # why there is no result
    questions = models.JSONField(default=list)  # what the reader needs to be told
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    version = models.PositiveIntegerField(default=1)
    created_by = models.ForeignKey(site_settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    objects: ClassVar[WithinReach[Self]] = WithinReach()

    class Meta:
        ordering = ["-pk"]
        verbose_name_plural = _("studies")
        constraints = [not_empty("name"), one_of("kind", Kind.values)]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("studies:study", args=[self.pk])

    @property
    def of_files(self) -> bool:
        return "reading" in self.selection

    @property
    def status(self) -> str:
        return Status.FAILED if self.problem else self.job.status if self.job else Status.DONE


class Upload(models.Model):
    """A file that waits to be read. Once it has been, the study keeps only the needed columns."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="uploads")
    name = models.CharField(max_length=255)
    content = models.BinaryField()
    is_mileage = models.BooleanField(default=False)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name
