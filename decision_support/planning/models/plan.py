from functools import cached_property

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext as _

from decision_support.planning.figures import Figures
from decision_support.planning.models.scenario import Scenario
from network.pipes.models import DiagnosticMethod, Replacement, Section


class Plan(models.Model):
    """A scenario's answer. It is never changed: solving again stores a new one in its place."""

    scenario = models.OneToOneField(Scenario, models.CASCADE, related_name="plan")
    solved_at = models.DateTimeField(default=timezone.now)
    terms = models.CharField(max_length=64)  # Terms.fingerprint of what was asked
    stored_figures = models.JSONField()

    def __str__(self) -> str:
        return str(self.scenario)

    @cached_property
    def figures(self) -> Figures:
        return Figures.from_json(self.stored_figures)


class Projects(models.QuerySet["Project"]):
    def with_progress(self) -> "Projects":
        """``done`` counts its sections that have been replaced."""
        lines = Line.objects.filter(plan=models.OuterRef("plan"), project=models.OuterRef("pk")).done()
        count = lines.order_by().values(count=models.Func("pk", function="COUNT"))
        return self.annotate(done=models.Subquery(count, output_field=models.IntegerField()))


class Project(models.Model):
    """Sections that are replaced in one year and touch or share a street: one job for a contractor."""

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="projects")
    number = models.PositiveIntegerField()  # by year, then by saving for the money
    name = models.TextField()
    numbered = models.BooleanField()  # the name is only a street's number
    year = models.PositiveSmallIntegerField()
    district = models.TextField()
    sections = models.PositiveIntegerField()
    length = models.FloatField()
    cost = models.FloatField()  # with the job
    job = models.FloatField()
    saving = models.FloatField()  # the present value of doing it in its year rather than never
    savings = ArrayField(models.FloatField())  # the same for each year of the plan
    damages_avoided = models.FloatField()  # over the plan
    damages_recorded = models.PositiveIntegerField()
    old_cost = models.FloatField()  # of keeping its pipes in its year
    new_cost = models.FloatField()  # of the new ones, a year
    taken_along = models.PositiveIntegerField()  # sections that are not due yet
    pinned = models.BooleanField()
    firm = models.BooleanField()  # it pays, by the plan's end, in every case

    objects = Projects.as_manager()

    class Meta:
        ordering = ["plan_id", "number"]

    def __str__(self) -> str:
        """A GIS often has only numbers for its streets."""
        return _("Street %(number)s") % {"number": self.name} if self.numbered else self.name


class Lines(models.QuerySet["Line"]):
    def with_done_on(self) -> "Lines":
        """``done_on`` is the date of a replacement that the plan did not know of."""
        since = Replacement.objects.filter(
            section=models.OuterRef("section"), date__gt=models.OuterRef("laid_on")
        )
        return self.annotate(done_on=models.Subquery(since.order_by("date").values("date")[:1]))

    def replacements(self) -> "Lines":
        return self.filter(year__isnull=False).with_done_on().order_by("year", "rank")

    def done(self) -> "Lines":
        return self.replacements().filter(models.Q(done_on__isnull=False))

    def inspections(self) -> "Lines":
        """The sections that stay in service in the first year."""
        return self.exclude(method="").order_by("-survey_saving", "rank")


class Line(models.Model):
    """What a plan holds for one section, with a copy of the figures behind it."""

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="lines", db_index=False)
    # No constraint: a frozen plan outlives a deleted section, and finds it again if that is undone.
    section = models.ForeignKey(Section, models.DO_NOTHING, null=True, db_constraint=False, related_name="+")
    code = models.CharField(max_length=100)
    place = models.TextField()
    length = models.FloatField()
    diameter = models.FloatField(null=True)
    laid_on = models.DateField()  # the last replacement, or the eve of the commissioning year
    age = models.FloatField()  # when the plan begins
    rank = models.PositiveIntegerField()
    omega = models.FloatField()
    expected_damages = models.FloatField()  # in the first year, if it is kept
    cost = models.FloatField()  # of replacing it, with its part of its project's job or else a job of its own
    year = models.PositiveSmallIntegerField(null=True)
    pinned = models.BooleanField()  # with no year: excluded
    saving = models.FloatField()  # the present value of replacing it in its year rather than never
    method = models.CharField(max_length=20, choices=DiagnosticMethod, blank=True)  # empty: replaced at once
    best_method = models.CharField(max_length=20, choices=DiagnosticMethod, blank=True)  # with no budget
    survey_cost = models.FloatField()
    survey_saving = models.FloatField()
    extended_until = models.PositiveSmallIntegerField(null=True)  # set if an extension still runs
    # A plan of format 1 has none of the rest.
    project = models.ForeignKey(
        Project, models.DO_NOTHING, null=True, db_constraint=False, db_index=False, related_name="lines"
    )
    street = models.TextField(default="", db_default="")
    district = models.TextField(default="", db_default="")
    material = models.TextField(default="", db_default="")
    laying = models.TextField(default="", db_default="")
    priority = models.PositiveIntegerField(null=True)
    advised_year = models.PositiveSmallIntegerField(null=True)
    why = models.CharField(max_length=20, default="", db_default="")  # the year differs from the advised one
    firm = models.BooleanField(default=False, db_default=False)  # due by the plan's end in every case

    objects = Lines.as_manager()

    class Meta:
        indexes = [
            models.Index(fields=["plan", "year"]),
            models.Index(
                fields=["project"], condition=models.Q(project__isnull=False), name="planning_line_project"
            ),
        ]

    def __str__(self) -> str:
        return self.code
