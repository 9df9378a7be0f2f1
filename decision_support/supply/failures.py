"""How often each section of a graph breaks in service: by the normative rates, or by the forecast."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from decision_support.assessment.appraisal import appraise
from decision_support.assessment.models import Run
from decision_support.supply.graph import Graph, positions_in, taken
from decision_support.supply.models import CLIMATE, Rates, SupplySettings
from decision_support.supply.reading import constants_of
from network.pipes.models import DiagnosticMethod, Medium
from reliability.arrays import Floats, Ints
from reliability.costs import DiagnosticOption
from reliability.curves import SeriesCurves
from reliability.supply.consumers import Climate, Constants, Supply, normative_rate, supply_of
from reliability.supply.joining import NOWHERE

HOURS_A_YEAR = 8766


@dataclass(frozen=True)
class Forecast:
    section_ids: Ints
    commissioned: Ints
    age: Floats
    curves: SeriesCurves
    successors: SeriesCurves
    summer_test: DiagnosticOption | None  # finds most damages of a heat network before they break

    def breaks(self, curves: SeriesCurves, age: Floats) -> Floats:
        """The damages that break in service in the year from this age."""
        if (test := self.summer_test) is None:
            return curves.damages.between(age, age + 1)
        ruptures, pinholes = (kind.between(age, age + 1) for kind in (curves.ruptures, curves.pinholes))
        return test.miss_rupture * ruptures + test.miss_pinhole * pinholes

    @cached_property
    def share_in_service(self) -> Floats:
        damages = self.curves.damages.between(self.age, self.age + 1)
        return self.breaks(self.curves, self.age) / np.maximum(damages, np.finfo(float).tiny)


def forecast_of(run: Run) -> Forecast | None:
    """None where the run had no damages to go by."""
    return _forecast(run, run.computed_at)


@lru_cache(maxsize=2)
def _forecast(run: Run, computed_at: object) -> Forecast | None:
    if (appraisal := appraise(run)) is None:
        return None
    heat, history = run.network.medium == Medium.HEAT, appraisal.history
    return Forecast(
        appraisal.section_ids,
        history.sections.commissioned,
        history.age,
        appraisal.curves,
        appraisal.successor_curves,
        appraisal.assumptions.options[DiagnosticMethod.PRESSURE_TEST] if heat else None,
    )


@dataclass(frozen=True)
class Failures:
    """Rates are failures an hour. A section that the forecast does not cover takes the normative one."""

    graph: Graph
    settings: SupplySettings
    year: int  # the last of the records
    forecast: Forecast | None

    @classmethod
    def of(cls, run: Run, graph: Graph, settings: SupplySettings, rates: str = "") -> "Failures":
        wanted = (rates or settings.rates) == Rates.FORECAST
        return cls(graph, settings, run.year, forecast_of(run) if wanted else None)

    @property
    def rates(self) -> Rates:
        return Rates.FORECAST if self.forecast else Rates.NORMATIVE

    @cached_property
    def constants(self) -> Constants:
        return constants_of(self.settings)

    @cached_property
    def climate(self) -> Climate:
        return Climate(*(getattr(self.settings, name) for name in CLIMATE))

    @property
    def service_hours(self) -> float:
        """Those of a year in which a failure cuts someone off."""
        network = self.settings.network
        if network.medium != Medium.HEAT:
            return HOURS_A_YEAR
        return self.settings.season_hours or HOURS_A_YEAR * len(network.season_months) / 12

    @cached_property
    def now(self) -> Floats:
        forecast = self.forecast
        breaks = forecast.breaks(forecast.curves, forecast.age) if forecast else None
        return self._rate(self.year - self.graph.laid, breaks)

    def in_year(self, year: int, replaced: Mapping[int, int]) -> Floats:
        """If these sections, by their ids, are replaced in these years and no others are."""
        laid, breaks = _laid_after(self.graph.section_ids, self.graph.laid, replaced), None
        if forecast := self.forecast:
            new = _laid_after(forecast.section_ids, forecast.commissioned, replaced)
            age = np.maximum(year - 1.0 - new, 0)
            kept, renewed = (
                forecast.breaks(curves, age) for curves in (forecast.curves, forecast.successors)
            )
            breaks = np.where(new > forecast.commissioned, renewed, kept)
        return self._rate(year - laid, breaks)

    @cached_property
    def downtime(self) -> Floats:
        """The hours a year for which each section is expected to be under repair while in service."""
        return self.now * self.service_hours * self.graph.hours

    def lost_supply(self, rate: Floats) -> Floats:
        """Load × hours a year."""
        return rate * self.service_hours * self.graph.hours * self.graph.losses.expected_load

    def supply(self, rate: Floats) -> Supply:
        return supply_of(self.graph.outages, rate, self.graph.hours, self.climate, self.constants)

    def normative(self, age: Floats | Ints) -> Floats:
        return normative_rate(age.astype(np.float64), self.graph.length, self.graph.single, self.constants)

    def _rate(self, age: Ints, breaks: Floats | None) -> Floats:
        if self.forecast is None or breaks is None:
            return self.normative(age)
        at = positions_in(self.forecast.section_ids, self.graph.section_ids)
        return np.where(at == NOWHERE, self.normative(age), taken(breaks, at, 0) / self.service_hours)


def _laid_after(ids: Ints, laid: Ints, replaced: Mapping[int, int]) -> Ints:
    years = np.append(laid, 0)
    np.maximum.at(years, positions_in(ids, list(replaced)), np.array(list(replaced.values()), dtype=np.int64))
    return years[:-1]
