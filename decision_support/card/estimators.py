"""Four estimators of the section's own curve, and how they move as years are left out."""

import math
from dataclasses import dataclass, replace

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from decision_support import charts
from decision_support.assessment.appraisal import Appraisal
from network.common.generics import StrOrPromise
from reliability.costs import optimal_age
from reliability.curves import Curves
from reliability.errors import Shortfall
from reliability.estimators.comparison import (
    FEWEST_POINTS,
    Estimator,
    acceptable,
    compare_estimators,
    without_early_years,
    without_late_years,
)
from reliability.estimators.record import DamageRecord
from reliability.estimators.significance import Significance, significance
from reliability.estimators.single import Curve

MOST_WINDOWS = 10

NAMES = {
    Estimator.CENSORED: gettext_lazy("А: censored likelihood"),
    Estimator.TWO_INTERVALS: gettext_lazy("Б: two intervals"),
    Estimator.REGRESSION: gettext_lazy("В: log-log regression"),
    Estimator.POISSON: gettext_lazy("Poisson likelihood"),
}
REFUSALS = {
    Shortfall.NO_DAMAGES: gettext_lazy("no damages"),
    Shortfall.TOO_FEW_POINTS: gettext_lazy("too few years with a damage"),
    Shortfall.EMPTY_INTERVAL: gettext_lazy("one half of the window has no damage"),
    Shortfall.TOO_SHORT: gettext_lazy("fewer metres than damages"),
    Shortfall.IMPLAUSIBLE_SHAPE: gettext_lazy("no plausible curve fits"),
}
_SYMBOLS = ("square", "diamond", "circle", "triangle-up")


@dataclass(frozen=True)
class Cell:
    name: StrOrPromise
    curve: Curve | None = None
    optimal_age: float | None = None  # None with a curve: no wear-out
    refusal: StrOrPromise = ""
    accepted: bool | None = None  # T0 is near that of the same estimator on the full record


@dataclass(frozen=True)
class Window:
    first_year: int
    last_year: int
    cells: list[Cell]


@dataclass(frozen=True)
class Sensitivity:
    title: str
    windows: list[Window]
    figure: charts.Figure | None  # None where no window gives an optimal age

    @property
    def tallies(self) -> list[tuple[int, int]]:
        """For each estimator: how many shortened records it was accepted on, and of how many."""
        by_estimator = zip(*(window.cells for window in self.windows), strict=True)
        verdicts = [[cell.accepted for cell in cells if cell.accepted is not None] for cells in by_estimator]
        return [(sum(of_one), len(of_one)) for of_one in verdicts]


@dataclass(frozen=True)
class EstimatorsCompared:
    whole: Window
    significance: Significance
    sensitivities: list[Sensitivity]

    @property
    def rows(self) -> list[tuple[Cell, list[tuple[int, int]]]]:
        """Each estimator on the full record, with its tally in each sensitivity."""
        tallies = [one.tallies for one in self.sensitivities]
        return [(cell, [one[index] for one in tallies]) for index, cell in enumerate(self.whole.cells)]


def estimators_compared(appraisal: Appraisal) -> EstimatorsCompared | None:
    """None where the section has too few points of its own."""
    record = DamageRecord.of_section(appraisal.history)
    if len(record.ages) < FEWEST_POINTS:
        return None
    late, early = (_windows(appraisal, cut(record)) for cut in (without_late_years, without_early_years))
    whole = early[0]
    late = [*(_judged(window, whole) for window in late[:-1]), whole]
    early = [whole, *(_judged(window, whole) for window in early[1:])]
    sensitivities = [
        Sensitivity(title, windows, _chart(windows, years, axis))
        for title, windows, years, axis in (
            (_("With late years left out"), late, [w.last_year for w in late], _("Last year used")),
            (_("With early years left out"), early, [w.first_year for w in early], _("First year used")),
        )
        if len(windows) > 1
    ]
    return EstimatorsCompared(whole, significance(record), sensitivities)


def _judged(window: Window, whole: Window) -> Window:
    cells = [
        replace(cell, accepted=bool(acceptable(cell.optimal_age or math.inf, full.optimal_age or math.inf)))
        if cell.curve and full.curve
        else cell
        for cell, full in zip(window.cells, whole.cells, strict=True)
    ]
    return replace(window, cells=cells)


def _windows(appraisal: Appraisal, records: list[DamageRecord]) -> list[Window]:
    sections, residual = appraisal.history.sections, appraisal.assumptions.published.residual
    spread = np.unique(np.linspace(0, len(records) - 1, MOST_WINDOWS).round().astype(int))
    compared = [compare_estimators(records[index], sections.length.item(), residual) for index in spread]
    curves = [result for one in compared for result in one.results.values() if isinstance(result, Curve)]
    ages = dict(zip(curves, _optimal_ages(appraisal, curves), strict=True))
    laid = sections.commissioned.item()
    return [
        Window(
            laid + int(one.record.start) + 1
            if one.record.start
            else max(laid, sections.observed_from.item()),
            laid + math.ceil(one.record.end),
            [
                Cell(NAMES[name], result, ages[result])
                if isinstance(result, Curve)
                else Cell(NAMES[name], refusal=REFUSALS[result])
                for name, result in one.results.items()
            ],
        )
        for one in compared
    ]


def _optimal_ages(appraisal: Appraisal, curves: list[Curve]) -> list[float | None]:
    damages = Curves(np.array([curve.b for curve in curves]), np.array([curve.c for curve in curves]))
    series = appraisal.fits.published.shares.series(damages, appraisal.history.sections)
    ages = optimal_age(appraisal.life_costs_of(series), appraisal.assumptions.discount_rate).age
    return [age if math.isfinite(age) else None for age in ages.tolist()]


def _chart(windows: list[Window], years: list[int], title: str) -> charts.Figure | None:
    by_estimator = list(zip(*(window.cells for window in windows), strict=True))
    if not any(cell.optimal_age for cells in by_estimator for cell in cells):
        return None
    traces = [
        {
            "x": years,
            "y": [cell.optimal_age for cell in cells],
            "name": cells[0].name,
            "mode": "lines+markers",
            "marker": {"symbol": symbol, "size": 8},
            "hovertemplate": "%{x}: %{y:.1f}<extra></extra>",
        }
        for cells, symbol in zip(by_estimator, _SYMBOLS, strict=True)
    ]
    x = charts.axis(title, tickformat="d", dtick=math.ceil((max(years) - min(years) + 1) / 6))
    return charts.figure(traces, x, charts.axis(_("T₀, years"), rangemode="tozero"))
