from collections.abc import Iterable
from functools import cached_property

import numpy as np

from decision_support.assessment.assumptions import Assumptions
from decision_support.assessment.methods.base import BaseForecast
from decision_support.assessment.models import Basis
from decision_support.assessment.records import Lives
from reliability.arrays import Floats, Labels
from reliability.costs import LifeCosts
from reliability.costs.mix import with_own_mix
from reliability.curves import Curves, SeriesCurves
from reliability.pooled import Estimate, Interval, PooledFit, fit_pooled
from reliability.successors import with_successor_materials

FINDINGS = 16  # the possible outcomes of a survey that its value is averaged over


class Forecast(BaseForecast):
    """One model of all damages. Their kinds and the inserts are shares, which the published fit holds."""

    @staticmethod
    def fit(lives: Lives, assumptions: Assumptions) -> PooledFit:
        return fit_pooled(lives.history)

    @staticmethod
    def dump(fit: PooledFit) -> bytes:
        return fit.to_json().encode()

    @staticmethod
    def load(stored: bytes) -> PooledFit:
        return PooledFit.from_json(stored)

    @cached_property
    def estimate(self) -> Estimate:
        return self.fits["pooled"].estimate(self.history)

    def curves(self) -> SeriesCurves:
        of_groups = self.fits["published"].shares.series(self.estimate.curves, self.history.sections)
        return with_own_mix(of_groups, self.history, self.fits["pooled"].model.k)

    def successor_curves(self) -> SeriesCurves:
        fit, published = self.fits["pooled"], self.fits["published"]
        renewed = with_successor_materials(self.history.sections, published.successors)
        in_the_same_ground = fit.typical_new(renewed).scaled(fit.place_factor(self.history))
        return published.shares.series(in_the_same_ground, renewed)

    def basis(self) -> Labels:
        basis = Basis.PRIOR if self.fits["pooled"].prior_based else Basis.POOLED
        return np.full(len(self.history.sections), basis.value)

    def chance_within(self, years: float) -> Floats:
        return self.estimate.chance_within(years)

    def possible_curves(self) -> Iterable[tuple[slice, Curves]]:
        return self.estimate.possible_curves()

    def optimal_age_interval(self, costs: LifeCosts, discount_rate: float) -> Interval:
        return self.estimate.optimal_age_interval(costs, discount_rate)

    def band(self, ages: Floats, since: float = 0.0) -> Interval:
        return self.estimate.band(ages, since)

    def survey_factors(self, method: str) -> Floats:
        return self.estimate.survey_outlook(method).factors(FINDINGS)

    def treatment_factor(self, kind: str) -> Floats:
        return np.where(self.estimate.treated(kind), 1.0, self.fits["pooled"].treatment_effect(kind).factor)
