from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from network.breakers.models import Breaker, BreakerType
from network.common.bounds import Bounds, one_of
from network.history.record import Record

#: A wear of 1, allowing for rounding in the sum that reaches it.
SPENT = 1 - 1e-9


class Origin(models.TextChoices):
    STARTING = "starting", _("Starting model")
    EXPERT = "expert", _("Edited by an expert")
    CLUSTERED = "clustered", _("Terms from the fleet")
    TUNED = "tuned", _("Tuned")


class ModelVersion(Record):
    """One fuzzy model of a type. Its definition never changes; the version activated last is in use.

    The starting model is number 0. It gets a row only when someone goes back to it.
    """

    type = models.ForeignKey(BreakerType, models.CASCADE, related_name="model_versions")
    number = models.PositiveIntegerField(_("version"))
    origin = models.CharField(_("origin"), max_length=10, choices=Origin)
    based_on = models.PositiveIntegerField(_("based on version"), null=True, blank=True)
    note = models.CharField(_("note"), max_length=300, blank=True)
    definition = models.JSONField(_("definition"))
    references = models.JSONField(_("reference probabilities"), null=True, blank=True)
    scores = models.JSONField(_("errors"), null=True, blank=True)
    simulated = models.BooleanField(_("simulated data"), default=False)
    job_number = models.BigIntegerField(_("job number"), null=True, blank=True, unique=True, editable=False)
    created_at = models.DateTimeField(_("made"), default=timezone.now, editable=False)
    activated_at = models.DateTimeField(_("activated"), null=True, blank=True)

    class Meta:
        ordering = ["type_id", "-number"]
        verbose_name = _("breaker model")
        verbose_name_plural = _("breaker models")
        constraints = [
            models.UniqueConstraint(fields=["type", "number"], name="equipment_modelversion_number_unique"),
            one_of("origin", Origin.values),
        ]

    def __str__(self) -> str:
        return gettext("%(type)s, version %(number)s") % {"type": self.type, "number": self.number}

    def get_absolute_url(self) -> str:
        return reverse("equipment:version", args=[self.type_id, self.number])

    @property
    def is_no_better(self) -> bool:
        """Whether it was tuned and does no better on the held-out rows than the version that it came from."""
        if not self.scores:
            return False
        before, after = (self.scores[stage]["held_out"] for stage in ("before", "after"))
        return (after["unanswered"], after["rmse"] or 0) >= (before["unanswered"], before["rmse"] or 0)


class Basis(models.TextChoices):
    """What a breaker's figure is, or why it has none."""

    PROBABILITY = "probability", _("Tuned probability")
    SIMULATED = "simulated", _("Tuned on simulated data")
    EXPERT_SCORE = "expert_score", _("Expert score")
    NO_RULE = "no_rule", _("No rule fires")
    NO_WEAR = "no_wear", _("Wear not known")


class Condition(models.Model):
    """The result for one breaker in service."""

    kept_for_undo = False  # the next run brings it back

    # No constraint, so that a run does not fail on a breaker that was deleted while it worked.
    breaker = models.OneToOneField(
        Breaker, models.CASCADE, primary_key=True, related_name="condition", db_constraint=False
    )
    rank = models.PositiveIntegerField(null=True, db_index=True)
    probability = models.FloatField(null=True)
    basis = models.CharField(max_length=12, choices=Basis)
    model_number = models.PositiveIntegerField()
    mechanical_wear = models.FloatField(null=True)
    switching_wear = models.FloatField(null=True)
    interruptions_left = models.PositiveIntegerField(null=True)

    class Meta:
        ordering = ["rank", "pk"]
        constraints = [Bounds(0, 1).constraint("probability"), one_of("basis", Basis.values)]

    def __str__(self) -> str:
        return str(self.breaker)

    @property
    def is_spent(self) -> bool:
        return max(self.mechanical_wear or 0, self.switching_wear or 0) >= SPENT


class PendingChange(models.Model):
    """A write that the conditions do not reflect yet. Triggers add these; a run deletes those that it saw."""

    def __str__(self) -> str:
        return f"change {self.pk}"
