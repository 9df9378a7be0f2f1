from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from network.common.bounds import MONEY, YEAR, Bounds, not_empty
from network.history.record import Record
from network.jobs.models import Job
from network.pipes.models import Network, Section

YEARS = Bounds(1, 30)
TIME_LIMIT = Bounds(1, 1800)  # seconds
DEFAULT_TIME_LIMIT = 20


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
            models.CheckConstraint(
                condition=models.Q(budgets__len__range=(YEARS.low, YEARS.high)),
                name="planning_scenario_years",
            ),
        ]

    def __str__(self) -> str:
        return self.name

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
