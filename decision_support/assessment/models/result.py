from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from decision_support.assessment.models.run import Run
from network.pipes.models import DiagnosticMethod, Section

ADVISED_YEARS = ("advised_year", "advised_earliest", "advised_latest", "firm_year")


class Basis(models.TextChoices):
    POOLED = "pooled", pgettext_lazy("basis", "Network model")
    PRIOR = "prior", pgettext_lazy("basis", "Mostly assumptions")
    OWN = "own", pgettext_lazy("basis", "Own record")
    SIMILAR = "similar", pgettext_lazy("basis", "Similar sections")
    GROUP = "group", pgettext_lazy("basis", "Group average")
    NONE = "not_enough_data", pgettext_lazy("basis", "Not enough data")


class Step(models.TextChoices):
    """Where the published method found the curve."""

    OWN = "own", _("the section's own damages")
    SIMILAR = "similar", _("similar sections")
    DONORS = "donors", _("the group's well-recorded sections")
    GROUP = "group", _("all sections of the group")
    KIND = "kind", _("all sections of the same laying or material")
    NETWORK = "network", _("the whole network")


class Result(models.Model):
    """A section in a run. Without enough data, the advice and everything from ``b`` on are empty.

    The keys are not checked by the database: a run writes 100,000 rows at once and must not lock
    their sections. The row of a deleted section goes with its run.
    """

    kept_for_undo = False

    run = models.ForeignKey(Run, models.CASCADE, related_name="results", db_constraint=False, db_index=False)
    section = models.ForeignKey(
        Section, models.DO_NOTHING, related_name="results", db_constraint=False, db_index=False
    )
    priority = models.PositiveIntegerField(null=True)
    advised_year = models.PositiveSmallIntegerField(null=True)  # empty: replacing never pays in the horizon
    advised_earliest = models.PositiveSmallIntegerField(
        null=True
    )  # its 80% interval, where the method has one
    advised_latest = models.PositiveSmallIntegerField(null=True)
    firm_year = models.PositiveSmallIntegerField(null=True)  # due by then in every case that is tried
    gain = models.FloatField(null=True)  # running cost less the successor's, in the run's first year
    rank = models.PositiveIntegerField(null=True)
    commissioned = models.PositiveSmallIntegerField()  # of the present life
    age = models.FloatField()
    length = models.FloatField()
    points = models.PositiveSmallIntegerField()
    damages = models.PositiveIntegerField()  # counted: in the window, and of the present life
    cost = models.FloatField()  # of replacing it
    basis = models.CharField(max_length=20, choices=Basis)
    step = models.CharField(max_length=10, choices=Step, blank=True)
    b = models.FloatField(null=True)
    c = models.FloatField(null=True)
    optimal_age = models.FloatField(null=True)  # empty: no wear-out within 150 years
    replace_year = models.PositiveSmallIntegerField(null=True)  # in the past when overdue
    earliest_year = models.PositiveSmallIntegerField(null=True)  # the 80% interval; pooled method only
    latest_year = models.PositiveSmallIntegerField(null=True)
    omega = models.FloatField(null=True)  # below 1 when overdue
    saving = models.FloatField(null=True)
    expected_damages = models.FloatField(null=True)  # next year's
    chance_1_year = models.FloatField(null=True)
    chance_5_years = models.FloatField(null=True)
    diagnostic = models.CharField(max_length=20, choices=DiagnosticMethod, blank=True)
    load_cut = models.FloatField(null=True)  # by a failure; empty: unknown
    lost_supply = models.FloatField(null=True)  # what that costs, for a damage that breaks in service

    class Meta:
        constraints = [models.UniqueConstraint(fields=["run", "section"], name="assessment_result_unique")]
        indexes = [models.Index(fields=["run", "rank"]), models.Index(fields=["run", "priority"])]

    def __str__(self) -> str:
        return f"section {self.section_id} in run {self.run_id}"

    def not_before(self, year: int) -> "Result":
        """For showing: from New Year until the next run, the stored years may have passed."""
        for name in ADVISED_YEARS:
            setattr(self, name, (stored := getattr(self, name)) and max(stored, year))
        return self

    @property
    def overdue(self) -> bool:
        return self.omega is not None and self.omega < 1
