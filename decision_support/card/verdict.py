"""One method's answer for one section, as plain numbers. The appraisal works out every one of them."""

import math
from dataclasses import dataclass

from django.utils.translation import gettext as _

from decision_support.assessment.appraisal import Appraisal
from decision_support.assessment.models import Basis, Method
from network.pipes.models import DiagnosticMethod
from reliability.arrays import Floats


def year_of(years: Floats) -> int | None:
    """The one section's year; None where it has none."""
    return int(years.item()) if math.isfinite(years.item()) else None


@dataclass(frozen=True)
class Verdict:
    method: Method
    basis: Basis
    first_year: int
    advised_year: int | None
    earliest_year: int | None  # the 80% interval, where the method gives one
    latest_year: int | None
    remaining_life: int | None  # years from the first year to the advised one
    running_cost: float  # of keeping it through the first year
    successor_cost: float
    gain: float
    delay_cost: float
    cost: float
    optimal_age: float | None  # None: no wear-out within the horizon
    omega: float
    past_optimal_age: bool  # by the first year; ω is as of the end of the records
    expected_damages: float
    chance_1_year: float
    chance_5_years: float
    diagnostic: DiagnosticMethod

    @classmethod
    def of(cls, appraisal: Appraisal) -> "Verdict":
        advice, interval, optimum = appraisal.advice, appraisal.advised_interval, appraisal.optimum
        year = year_of(advice.year)
        return cls(
            method=Method(appraisal.method),
            basis=Basis(appraisal.basis.item()),
            first_year=appraisal.first_year,
            advised_year=year,
            earliest_year=year_of(interval.low) if interval else None,
            latest_year=year_of(interval.high) if interval else None,
            remaining_life=year - appraisal.first_year if year else None,
            running_cost=advice.running(1).item(),
            successor_cost=advice.successor_cost.item(),
            gain=advice.gain.item(),
            delay_cost=advice.delay_cost.item(),
            cost=appraisal.cost.item(),
            optimal_age=optimum.age.item() if optimum.wears_out.item() else None,
            omega=appraisal.omega.item(),
            past_optimal_age=appraisal.year_at(optimum.age).item() <= appraisal.first_year,
            expected_damages=appraisal.expected_damages().item(),
            chance_1_year=appraisal.chance_within(1).item(),
            chance_5_years=appraisal.chance_within(5).item(),
            diagnostic=DiagnosticMethod(appraisal.diagnostic.item()),
        )

    @property
    def due(self) -> bool:
        return self.advised_year == self.first_year

    @property
    def likely_years(self) -> str:
        """Empty where there is no interval, or it is the advised year alone."""
        if self.earliest_year is None or self.earliest_year == self.latest_year:
            return ""
        if self.latest_year is None:
            return _("%(year)s or later") % {"year": self.earliest_year}
        return f"{self.earliest_year}–{self.latest_year}"
