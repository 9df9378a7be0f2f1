"""Curves, costs and decisions for some sections, by one method. Each is worked out when first asked for."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from decision_support.assessment.assumptions import Assumptions
from decision_support.assessment.fits import Fits, stored_fits
from decision_support.assessment.models import Method, Run
from decision_support.assessment.records import Lives, load_records
from network.pipes.models import DiagnosticMethod
from reliability import costs
from reliability.arrays import Floats, Ints
from reliability.curves import SeriesCurves
from reliability.history import History
from reliability.pooled import Estimate, Interval
from reliability.published import PublishedEstimate
from reliability.successors import with_successor_materials


@dataclass(frozen=True)
class Appraisal:
    section_ids: Ints
    history: History
    assumptions: Assumptions
    fits: Fits
    method: str

    def by(self, method: str) -> "Appraisal":
        return self if method == self.method else replace(self, method=method)

    @cached_property
    def pooled(self) -> Estimate:
        return self.fits.pooled.estimate(self.history)

    @cached_property
    def published(self) -> PublishedEstimate:
        return self.fits.published.estimate(self.history)

    @cached_property
    def curves(self) -> SeriesCurves:
        if self.method == Method.PUBLISHED:
            return self.published.curves
        return self.fits.published.shares.series(self.pooled.curves, self.history.sections)

    @cached_property
    def successor_curves(self) -> SeriesCurves:
        """Those of the typical new pipe that would take each section's place."""
        published, sections = self.fits.published, self.history.sections
        if self.method == Method.PUBLISHED:
            return published.new_section(sections)
        renewed = with_successor_materials(sections, published.successors)
        return published.shares.series(self.fits.pooled.typical_new(renewed), renewed)

    @cached_property
    def prices(self) -> costs.Prices:
        return self.assumptions.prices(self.history.sections)

    @cached_property
    def life_costs(self) -> costs.LifeCosts:
        return self._under_pressure_tests(self.curves)

    @cached_property
    def successor_costs(self) -> costs.LifeCosts:
        return self._under_pressure_tests(self.successor_curves)

    @cached_property
    def optimum(self) -> costs.OptimalAge:
        return costs.optimal_age(self.life_costs, self.assumptions.discount_rate)

    @cached_property
    def successor_optimum(self) -> costs.OptimalAge:
        return costs.optimal_age(self.successor_costs, self.assumptions.discount_rate)

    @cached_property
    def interval(self) -> Interval | None:
        """The 80% interval of the optimal age. The published method gives none."""
        if self.method == Method.PUBLISHED:
            return None
        return self.pooled.optimal_age_interval(self.life_costs, self.assumptions.discount_rate)

    @cached_property
    def omega(self) -> Floats:
        rate = self.assumptions.discount_rate
        return costs.condition_index(self.life_costs, self.optimum, self.history.age, rate)

    @cached_property
    def saving(self) -> Floats:
        return costs.saving(self.life_costs, self.history.age, self.successor_optimum)

    @cached_property
    def rank(self) -> Ints:
        """From 1, among these sections, which come in the order of their codes."""
        by_code = np.arange(len(self.section_ids))
        return (
            np.argsort(costs.priority_order(self.omega, self.saving, self.life_costs.replacement, by_code))
            + 1
        )

    @cached_property
    def diagnostics(self) -> costs.OptionComparison:
        """In the order of ``assumptions.options``."""
        options, history = list(self.assumptions.options.values()), self.history
        return costs.compare_options(self.curves, history.sections.length, self.prices, options, history.age)

    def expected_damages(self, years: float = 1.0) -> Floats:
        return self.curves.damages.between(self.history.age, self.history.age + years)

    def chance_within(self, years: float) -> Floats:
        if self.method == Method.PUBLISHED:
            return -np.expm1(-self.expected_damages(years))
        return self.pooled.chance_within(years)

    def year_at(self, age: Floats) -> Floats:
        """The calendar year nearest to each section's reaching ``age``, and never its first."""
        return np.maximum(np.floor(age + 0.5), 1.0) + self.history.sections.commissioned

    def _under_pressure_tests(self, curves: SeriesCurves) -> costs.LifeCosts:
        option = self.assumptions.options[DiagnosticMethod.PRESSURE_TEST]
        return costs.life_costs(curves, self.history.sections.length, self.prices, option)


def lives_in(run: Run, only: Collection[int] | None = None) -> Lives:
    """The records as they are now, in the run's window."""
    return load_records(run.network, only, run.observed_from).lives(run.as_of)


def appraise(run: Run, only: Collection[int] | None = None) -> Appraisal | None:
    """The network, or ``only`` these sections, by the run's fits and prices and the present records.

    None where the run had not enough data, or none of the sections is in service.
    """
    fits, lives = stored_fits(run), lives_in(run, only)
    if fits is None or not len(lives.section_ids):
        return None
    return Appraisal(
        lives.section_ids, lives.history, Assumptions.from_json(run.assumptions), fits, run.method
    )
