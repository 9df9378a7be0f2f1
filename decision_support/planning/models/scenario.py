from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from network.common.bounds import MONEY, YEAR, Bounds, not_empty, one_of
from network.history.record import Record
from network.jobs.models import Job
from network.pipes.models import Network, Section

YEARS = Bounds(1, 30)
TIME_LIMIT = Bounds(1, 1800)  # seconds
DEFAULT_TIME_LIMIT = 20
YEARS_BETWEEN = Bounds(1, 30)
DEFAULT_YEARS_BETWEEN = 5
SHORTEST = Bounds(0, 10_000)  # metres
TARGET = Bounds(0, 10**12)


class Goal(models.TextChoices):
    """What the least level budget must reach in the plan's last year. With none, the budgets are given."""

    DAMAGES = "damages", _("Expected damages")
    LOST_SUPPLY = "lost_supply", _("Lost supply")
    NORM = "norm", _("Every consumer within the norm")


class Scenario(Record):
    """What a planner asks: the years, the money and, through its pins, the fixed work."""

    frozen = models.Q(approved_at__isnull=False)

    network = models.ForeignKey(Network, models.CASCADE, related_name="scenarios", verbose_name=_("network"))
    name = models.CharField(_("name"), max_length=100)
    first_year = models.PositiveSmallIntegerField(_("first year"), validators=YEAR.validators)
    budgets = ArrayField(
        models.DecimalField(max_digits=16, decimal_places=2, validators=MONEY.validators),
        size=YEARS.high,
        verbose_name=_("budgets"),
    )
    diagnostics_budget = models.DecimalField(
        _("diagnostics budget"),
        max_digits=16,
        decimal_places=2,
        null=True,
        blank=True,
        validators=MONEY.validators,
    )
    time_limit = models.PositiveSmallIntegerField(
        _("time limit, seconds"), default=DEFAULT_TIME_LIMIT, validators=TIME_LIMIT.validators
    )
    years_between = models.PositiveSmallIntegerField(
        _("years between digs in a street"),
        default=DEFAULT_YEARS_BETWEEN,
        validators=YEARS_BETWEEN.validators,
    )
    whole_streets = models.BooleanField(_("replace whole streets"), default=False)
    shortest_project = models.PositiveSmallIntegerField(
        _("shortest project, m"), default=0, validators=SHORTEST.validators
    )
    goal = models.CharField(_("goal"), max_length=20, choices=Goal, blank=True)
    target = models.FloatField(
        _("target"), db_column="goal_target", null=True, blank=True, validators=TARGET.validators
    )
    note = models.TextField(_("note"), max_length=2000, blank=True)
    approved_at = models.DateTimeField(_("approved"), null=True, editable=False)
    approved_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        editable=False,
        related_name="+",
        verbose_name=_("approved by"),
    )

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("scenario")
        verbose_name_plural = _("scenarios")
        constraints = [
            not_empty("name"),
            YEAR.constraint("first_year"),
            MONEY.constraint("diagnostics_budget"),
            TIME_LIMIT.constraint("time_limit"),
            YEARS_BETWEEN.constraint("years_between"),
            SHORTEST.constraint("shortest_project"),
            TARGET.constraint("target"),
            one_of("goal", ["", *Goal.values]),
            models.CheckConstraint(
                condition=models.Q(budgets__len__range=(YEARS.low, YEARS.high)),
                name="planning_scenario_years",
            ),
        ]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        if self.target is not None and self.goal not in (Goal.DAMAGES, Goal.LOST_SUPPLY):
            raise ValidationError({"target": _("Only a goal for damages or for lost supply has a target.")})

    def get_absolute_url(self) -> str:
        return reverse("planning:summary", args=[self.network_id, self.pk])

    @property
    def years(self) -> range:
        return range(self.first_year, self.first_year + len(self.budgets))

    @property
    def job(self) -> Job | None:
        return self.attempt.job if hasattr(self, "attempt") else None

    @property
    def is_solving(self) -> bool:
        return self.job is not None and not self.job.is_over


class Attempt(models.Model):
    """The job that was last asked to solve a scenario. Kept apart, because solving is not an edit."""

    scenario = models.OneToOneField(Scenario, models.CASCADE, related_name="attempt")
    job = models.ForeignKey(Job, models.CASCADE, related_name="+")

    def __str__(self) -> str:
        return str(self.job)


class Pin(Record):
    """A section that must be replaced in a given year or, with no year, not within the plan."""

    frozen = models.Q(scenario__approved_at__isnull=False)

    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="pins", verbose_name=_("scenario"))
    section = models.ForeignKey(Section, models.CASCADE, related_name="+", verbose_name=_("section"))
    year = models.PositiveSmallIntegerField(_("year"), null=True, blank=True, validators=YEAR.validators)
    reason = models.CharField(_("reason"), max_length=300, blank=True)

    class Meta:
        ordering = ["year", "pk"]
        verbose_name = _("pin")
        verbose_name_plural = _("pins")
        constraints = [
            models.UniqueConstraint(fields=["scenario", "section"], name="planning_pin_once"),
            YEAR.constraint("year"),
        ]

    def __str__(self) -> str:
        return f"{self.section}: {self.year or _('Excluded')}"

    def clean(self) -> None:
        years = self.scenario.years
        if self.section.network_id != self.scenario.network_id:
            raise ValidationError({"section": _("The section belongs to another network.")})
        if self.year is not None and self.year not in years:
            message = _("The plan runs from %(first)d to %(last)d.")
            raise ValidationError({"year": message % {"first": years[0], "last": years[-1]}})


class StreetPin(Record):
    """Road works by others in a year or, with no year, a street that is not to be dug."""

    frozen = Pin.frozen

    scenario = models.ForeignKey(
        Scenario, models.CASCADE, related_name="street_pins", verbose_name=_("scenario")
    )
    street = models.CharField(_("street"), max_length=200)
    year = models.PositiveSmallIntegerField(_("year"), null=True, blank=True, validators=YEAR.validators)
    whole = models.BooleanField(_("replace all its pipes"), default=False)
    reason = models.CharField(_("reason"), max_length=300, blank=True)

    class Meta:
        ordering = ["year", "pk"]
        verbose_name = _("pin on a street")
        verbose_name_plural = _("pins on streets")
        constraints = [
            models.UniqueConstraint(fields=["scenario", "street"], name="planning_street_pin_once"),
            not_empty("street"),
            YEAR.constraint("year"),
        ]

    def __str__(self) -> str:
        return f"{self.street}: {self.year or _('Excluded')}"

    def clean(self) -> None:
        names = self.scenario.network.sections.order_by().values_list("street", flat=True).distinct()
        known = {street_key(name): name for name in sorted(names) if name}
        if street_key(self.street) not in known:
            message = _("No section of this network lies in the street “%(street)s”.")
            raise ValidationError({"street": message % {"street": self.street}})
        self.street, years = known[street_key(self.street)], self.scenario.years
        if self.whole and self.year not in years:
            message = _("The plan runs from %(first)d to %(last)d.")
            raise ValidationError({"year": message % {"first": years[0], "last": years[-1]}})


def street_key(name: str) -> str:
    """Case and spacing do not make another street."""
    return " ".join(name.casefold().split())


class Withdrawal(Record):
    """An approval that was taken back. ``created_by`` is who did so."""

    frozen = models.Q(pk__isnull=False)

    scenario = models.ForeignKey(
        Scenario, models.CASCADE, related_name="withdrawals", verbose_name=_("scenario")
    )
    approved_at = models.DateTimeField(_("approved"))
    approved_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name=_("approved by")
    )
    withdrawn_at = models.DateTimeField(_("withdrawn"), default=timezone.now)
    reason = models.TextField(_("reason"), max_length=2000)

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("withdrawal of an approval")
        verbose_name_plural = _("withdrawals of approvals")
        constraints = [not_empty("reason")]

    def __str__(self) -> str:
        return f"{self._meta.verbose_name}: {self.scenario}"
