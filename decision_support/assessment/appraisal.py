"""Curves, costs and decisions for some sections, by one method. Each is worked out when first asked for.

Every advised figure is computed here and nowhere else: stored results, cards and plans all read it.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, cast

import numpy as np

from decision_support.assessment import window
from decision_support.assessment.assumptions import Assumptions
from decision_support.assessment.fits import Fits, stored_fits
from decision_support.assessment.methods import forecast_class
from decision_support.assessment.methods.base import BaseForecast
from decision_support.assessment.models import Method, Run
from decision_support.assessment.records import Lives, load_records
from decision_support.assessment.sources import Losses, stored_losses
from network.pipes.models import DiagnosticMethod
from reliability import costs
from reliability.arrays import Flags, Floats, Ints, Labels
from reliability.costs.advice import advised_interval
from reliability.costs.worth import information_value, treatment_saving
from reliability.curves import SeriesCurves
from reliability.history import History, in_parts
from reliability.pooled import Estimate, Interval
from reliability.pooled.estimate import KEPT_SECTIONS
from reliability.published import PublishedEstimate

# What does not depend on prices, the discount rate or the first year.
_FORECAST = ("forecast", "curves", "successor_curves", "listed_prices")


@dataclass(frozen=True)
class TreatmentOption:
    """Treating each section in the first year."""

    kind: str
    price: Floats
    factor: Floats  # on its damages; 1 where it has had this treatment
    saving: Floats  # against replacing in the advised year: a present value, net of the price
    advice: costs.Advice  # once it is treated


@dataclass(frozen=True)
class _SomeLosses:
    load_cut: Floats
    cost: Floats


@dataclass(frozen=True)
class Appraisal:
    section_ids: Ints
    history: History
    assumptions: Assumptions
    fits: Fits
    method: str
    first_year: int  # the earliest that may be advised
    losses: Losses | None = None
    damage_factor: float = field(default=1.0, kw_only=True)

    def by(self, method: str) -> "Appraisal":
        return self if method == self.method else replace(self, method=method)

    def under(self, case: costs.Case) -> "Appraisal":
        """The same forecast at another discount rate and other costs of a damage."""
        if case == costs.Case(self.assumptions.discount_rate, self.damage_factor):
            return self
        assumptions = replace(self.assumptions, discount_rate=case.discount_rate)
        return self._with_same_forecast(assumptions=assumptions, damage_factor=case.damage_factor)

    def starting(self, first_year: int) -> "Appraisal":
        return self if first_year == self.first_year else self._with_same_forecast(first_year=first_year)

    def in_parts(self) -> Iterator["Appraisal"]:
        """The same sections, so few at a time that what is worked out for them can be kept and used again."""
        if len(self.section_ids) <= KEPT_SECTIONS:
            yield self
            return
        for rows, history in in_parts(self.history, KEPT_SECTIONS):
            losses = self.losses and _SomeLosses(self.losses.load_cut[rows], self.losses.cost[rows])
            yield replace(self, section_ids=self.section_ids[rows], history=history, losses=losses)

    # The forecast

    @cached_property
    def forecast(self) -> BaseForecast:
        return forecast_class(self.method)(self.fits, self.history)

    @cached_property
    def pooled(self) -> Estimate:
        """For what only this method can explain, such as its drivers."""
        return cast(Any, self.by(Method.POOLED).forecast).estimate

    @cached_property
    def published(self) -> PublishedEstimate:
        """For what only this method can explain, such as its donors."""
        return cast(Any, self.by(Method.PUBLISHED).forecast).estimate

    @cached_property
    def curves(self) -> SeriesCurves:
        return self.forecast.curves()

    @cached_property
    def successor_curves(self) -> SeriesCurves:
        return self.forecast.successor_curves()

    @property
    def basis(self) -> Labels:
        return self.forecast.basis()

    @property
    def step(self) -> Labels:
        return self.forecast.step()

    def expected_damages(self, years: float = 1.0) -> Floats:
        return self.curves.damages.between(self.history.age, self.history.age + years)

    def chance_within(self, years: float) -> Floats:
        return self.forecast.chance_within(years)

    # Costs

    @cached_property
    def listed_prices(self) -> costs.Prices:
        prices = self.assumptions.prices(self.history.sections)
        if self.losses is None:
            return prices
        if self.history.by_material:  # water and gas have no summer in which a repair cuts nobody off
            return replace(prices, repair=prices.repair + self.losses.cost)
        return replace(prices, lost_supply=self.losses.cost)

    @cached_property
    def prices(self) -> costs.Prices:
        return costs.Case(self.assumptions.discount_rate, self.damage_factor).prices(self.listed_prices)

    def life_costs_of(self, curves: SeriesCurves) -> costs.LifeCosts:
        """Of these sections if they had other curves, under the pressure test alone."""
        option = self.assumptions.options[DiagnosticMethod.PRESSURE_TEST]
        return costs.life_costs(curves, self.history.sections.length, self.prices, option)

    @cached_property
    def life_costs(self) -> costs.LifeCosts:
        return self.life_costs_of(self.curves)

    @cached_property
    def successor_costs(self) -> costs.LifeCosts:
        return self.life_costs_of(self.successor_curves)

    @property
    def cost(self) -> Floats:
        """Of replacing each section on its own, with the job."""
        return np.asarray(self.life_costs.replacement)

    # The advice

    def advice_of(self, curves: SeriesCurves) -> costs.Advice:
        """For these sections if they had other curves."""
        return costs.advise(
            self.life_costs_of(curves),
            self.successor_costs,
            (self.first_year - 1 - self.history.sections.commissioned).astype(np.float64),
            self.first_year,
            job=self.prices.job,
            discount_rate=self.assumptions.discount_rate,
        )

    @cached_property
    def advice(self) -> costs.Advice:
        return self.advice_of(self.curves)

    @cached_property
    def advised_interval(self) -> Interval | None:
        """The 80% interval of the advised year, where the method gives one."""
        possible = self.forecast.possible_curves()
        if possible is None:
            return None
        return Interval(*advised_interval(self.advice, self.curves.damages, possible))

    @cached_property
    def firmness(self) -> dict[costs.Case, costs.Advice]:
        """The network's own assumptions may be among the cases."""
        cases = costs.firmness_cases(self.assumptions.discount_rate)
        return {case: self.under(case).advice for case in cases}

    @cached_property
    def firm_year(self) -> Floats:
        """The year by which a section is due in every case."""
        year = self.advice.year
        # The cases that put it off most come first, so the others seldom need their own search.
        for _case, advice in sorted(
            self.firmness.items(), key=lambda x: (x[0].damage_factor, -x[0].discount_rate)
        ):
            finite = np.isfinite(year)
            by_then = advice.running_after(np.where(finite, year - self.first_year, 0.0))
            if (finite & (by_then < advice.successor_cost)).any():
                year = np.maximum(year, advice.year)
        return year

    # The published indicators

    @cached_property
    def optimum(self) -> costs.OptimalAge:
        return costs.optimal_age(self.life_costs, self.assumptions.discount_rate)

    @cached_property
    def successor_optimum(self) -> costs.OptimalAge:
        return costs.optimal_age(self.successor_costs, self.assumptions.discount_rate)

    @cached_property
    def interval(self) -> Interval | None:
        """The 80% interval of the optimal age, where the method gives one."""
        return self.forecast.optimal_age_interval(self.life_costs, self.assumptions.discount_rate)

    @cached_property
    def omega(self) -> Floats:
        rate = self.assumptions.discount_rate
        return costs.condition_index(self.life_costs, self.optimum, self.history.age, rate)

    @cached_property
    def saving(self) -> Floats:
        return costs.saving(self.life_costs, self.history.age, self.successor_optimum)

    @cached_property
    def rank(self) -> Ints:
        return ranks(self.omega, self.saving, self.cost)

    def year_at(self, age: Floats) -> Floats:
        """The calendar year nearest to each section's reaching ``age``, and never its first."""
        return np.maximum(np.floor(age + 0.5), 1.0) + self.history.sections.commissioned

    # Diagnostics

    @cached_property
    def diagnostics(self) -> costs.OptionComparison:
        """In the order of ``assumptions.options``."""
        options, history = list(self.assumptions.options.values()), self.history
        sections = history.sections
        return costs.compare_options(
            self.curves, sections.length, self.prices, options, history.age, self.offered
        )

    @cached_property
    def offered(self) -> Flags:
        """Options by sections: where each can be had."""
        return self.assumptions.offered(self.history.sections)

    @cached_property
    def survey_values(self) -> Floats:
        """Options by sections: what the findings are worth to the decision to replace, before any price."""
        values = np.zeros(self.offered.shape)
        for row, name in enumerate(self.assumptions.options):
            if (
                name != DiagnosticMethod.PRESSURE_TEST
                and (factors := self.forecast.survey_factors(name)) is not None
            ):
                values[row] = information_value(self.advice, factors, self.assumptions.discount_rate)
        return values * self.offered

    @property
    def diagnostic(self) -> Labels:
        """The recommended method."""
        return np.array(list(self.assumptions.options))[self.diagnostics.recommended]

    # Treatments

    @cached_property
    def treatments(self) -> list[TreatmentOption]:
        """Those that have a price."""
        options = []
        for row in self.assumptions.treatment_prices:
            if (factor := self.forecast.treatment_factor(row["kind"])) is not None:
                price = row["fixed"] + row["per_metre"] * self.history.sections.length
                saving = treatment_saving(self.advice, factor, price, self.assumptions.discount_rate)
                treated = SeriesCurves(*(series.scaled(factor) for series in vars(self.curves).values()))
                options.append(TreatmentOption(row["kind"], price, factor, saving, self.advice_of(treated)))
        return options

    def _with_same_forecast(self, **changes: Any) -> "Appraisal":
        other = replace(self, **changes)
        vars(other).update({name: getattr(self, name) for name in _FORECAST})
        return other


def ranks(omega: Floats, saving: Floats, cost: Floats) -> Ints:
    """From 1, among sections that come in the order of their codes."""
    return np.argsort(costs.priority_order(omega, saving, cost, np.arange(len(omega)))) + 1


def lives_in(run: Run, only: Collection[int] | None = None) -> Lives:
    """The records as they are now, in the run's window."""
    return load_records(run.network, only, run.observed_from).lives(run.as_of)


def appraise(
    run: Run, only: Collection[int] | None = None, first_year: int | None = None
) -> Appraisal | None:
    """The network, or ``only`` these sections, by the run's fits and prices and the present records.

    The advice starts in ``first_year``, by default the earliest that has not passed. None where the run had
    not enough data, or none of the sections is in service.
    """
    return appraisal_of(run, lives_in(run, only), first_year)


def appraisal_of(run: Run, lives: Lives, first_year: int | None = None) -> Appraisal | None:
    fits = stored_fits(run)
    if fits is None or not len(lives.section_ids):
        return None
    assumptions = Assumptions.from_json(run.assumptions)
    first_year = first_year or window.first_year_after(run.as_of)
    losses = stored_losses(run, lives.section_ids)
    return Appraisal(lives.section_ids, lives.history, assumptions, fits, run.method, first_year, losses)
