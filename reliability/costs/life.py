"""The cost of one life of a section: ``S(t) = replacement + upkeep·t + Σ price·N(t)``."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from scipy.special import gammainc, gammaln

from reliability.arrays import Floats, PerSection
from reliability.costs.prices import DiagnosticOption, Prices
from reliability.curves import Curves, SeriesCurves


class CostPart(StrEnum):
    REPLACEMENT = "replacement"
    DIAGNOSTICS = "diagnostics"
    REPAIRS = "repairs"
    WINTER = "winter"
    TEST_PITS = "test_pits"
    INSERTS = "inserts"


@dataclass(frozen=True)
class CostTerm:
    """A price that is paid for each event of a series."""

    price: PerSection
    events: Curves
    part: CostPart = CostPart.REPAIRS


@dataclass(frozen=True)
class LifeCosts:
    """Sections lie along the last axis of every array, so ages or draws may add axes in front."""

    replacement: PerSection
    upkeep: PerSection  # tests and surveys, a year
    terms: tuple[CostTerm, ...]

    def service(self, age: PerSection) -> Floats:
        """``S_serv``: all that is spent up to ``age``, without the replacement."""
        return np.asarray(self.upkeep * age + sum(t.price * t.events.cumulative(age) for t in self.terms))

    def total(self, age: PerSection) -> Floats:
        """``S``: the cost of a life that ends at ``age``."""
        return self.replacement + self.service(age)

    def running(self, start: PerSection, end: PerSection) -> Floats:
        """The expected cost of keeping the pipe from age ``start`` to age ``end``."""
        return self.service(end) - self.service(start)

    def yearly(self, age: PerSection, discount_rate: float = 0.0) -> Floats:
        """``Sy``: the equal yearly payment for an endless chain of lives that each end at ``age`` > 0.

        The pipe is paid for when its life begins. The rate is continuous; at 0 this is ``S(t)/t``.
        """
        return np.asarray(sum(self.yearly_parts(age, discount_rate).values()))

    def yearly_parts(self, age: PerSection, discount_rate: float = 0.0) -> dict[CostPart, Floats]:
        """The parts that add up to ``yearly``, all of one shape."""
        years = annuity(age, discount_rate)
        parts = dict.fromkeys(CostPart, np.zeros(()))
        parts[CostPart.REPLACEMENT] = self.replacement / years
        parts[CostPart.DIAGNOSTICS] = np.asarray(self.upkeep)
        for term in self.terms:
            spent = term.price * term.events.cumulative(age)
            if discount_rate:
                spent = spent * present_share(term.events.c, discount_rate * age)
            parts[term.part] = parts[term.part] + spent / years
        return dict(zip(parts, np.broadcast_arrays(*parts.values()), strict=True))


def life_costs(
    curves: SeriesCurves, length: PerSection, prices: Prices, option: DiagnosticOption
) -> LifeCosts:
    """The cost function of sections that are inspected by ``option`` all their life."""
    rupture, pinhole = prices.winter_rupture + prices.lost_supply, prices.winter_pinhole + prices.lost_supply
    return LifeCosts(
        replacement=prices.of_replacing(length),
        upkeep=(prices.pressure_test + option.survey / option.period) * length,
        terms=(
            CostTerm(prices.repair, curves.damages, CostPart.REPAIRS),
            CostTerm(option.miss_rupture * rupture, curves.ruptures, CostPart.WINTER),
            CostTerm(option.miss_pinhole * pinhole, curves.pinholes, CostPart.WINTER),
            CostTerm(option.false_alarm_rupture * prices.test_pit, curves.ruptures, CostPart.TEST_PITS),
            CostTerm(option.false_alarm_pinhole * prices.test_pit, curves.pinholes, CostPart.TEST_PITS),
            CostTerm(prices.insert_fixed, curves.inserts, CostPart.INSERTS),
            CostTerm(prices.insert_per_m, curves.insert_length, CostPart.INSERTS),
        ),
    )


def annuity(years: PerSection, rate: float) -> Floats:
    """The present value of 1 a year for ``years``."""
    return np.asarray(-np.expm1(-rate * years) / rate if rate else years, dtype=np.float64)


def present_share(c: PerSection, x: PerSection) -> Floats:
    """Present value over plain sum, for spending that grows as ``t^c`` until ``x = rate·t``.

    That is ``Γ(c+1)·x^(-c)·P(c, x)``, with P the regularised incomplete gamma function.
    """
    incomplete = gammainc(c, x)
    with np.errstate(divide="ignore", invalid="ignore"):
        exact = np.exp(gammaln(c + 1.0) - c * np.log(x) + np.log(incomplete))
    # P underflows only where x is tiny beside c, and there the first-order term is all that is left.
    return np.where(incomplete > 1e-290, exact, np.exp(-x * c / (c + 1.0)))
