from functools import cached_property

from decision_support.assessment.assumptions import Assumptions
from decision_support.assessment.methods.base import BaseForecast
from decision_support.assessment.records import Lives
from reliability.arrays import Labels
from reliability.curves import SeriesCurves
from reliability.published import PublishedEstimate, PublishedFit, fit_published


class Forecast(BaseForecast):
    """A section's own record, similar sections or its group, by how many points it has."""

    @staticmethod
    def fit(lives: Lives, assumptions: Assumptions) -> PublishedFit:
        return fit_published(lives.history, assumptions.published, lives.section_ids)

    @staticmethod
    def dump(fit: PublishedFit) -> bytes:
        return fit.to_bytes()

    @staticmethod
    def load(stored: bytes) -> PublishedFit:
        return PublishedFit.from_bytes(stored)

    @cached_property
    def estimate(self) -> PublishedEstimate:
        return self.fits["published"].estimate(self.history)

    def curves(self) -> SeriesCurves:
        return self.estimate.curves

    def successor_curves(self) -> SeriesCurves:
        return self.fits["published"].new_section(self.history.sections)

    def basis(self) -> Labels:
        return self.estimate.basis

    def step(self) -> Labels:
        return self.estimate.step
