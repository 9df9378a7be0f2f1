"""Four estimators of the section's own curve, and how they move as years are left out."""

import math
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from decision_support import charts
from decision_support.assessment.appraisal import Appraisal
from network.pipes.models import DiagnosticMethod
from reliability.costs import life_costs, optimal_age
from reliability.curves import Curves
from reliability.errors import Shortfall
from reliability.estimators.comparison import (
    FEWEST_POINTS,
    Estimator,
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


@dataclass(frozen=True)
class EstimatorsCompared:
    whole: Window
    significance: Significance
    sensitivities: list[Sensitivity]


def estimators_compared(appraisal: Appraisal) -> EstimatorsCompared | None:
    """None where the section has too few points of its own."""
    record = DamageRecord.of_section(appraisal.history)
    if len(record.ages) < FEWEST_POINTS:
        return None
    late, early = (_windows(appraisal, cut(record)) for cut in (without_late_years, without_early_years))
    sensitivities = [
        Sensitivity(title, windows, _chart(windows, years, axis))
        for title, windows, years, axis in (
            (_("With late years left out"), late, [w.last_year for w in late], _("Last year used")),
            (_("With early years left out"), early, [w.first_year for w in early], _("First year used")),
        )
        if len(windows) > 1
    ]
    return EstimatorsCompared(early[0], significance(record), sensitivities)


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
    assumptions = appraisal.assumptions
    option = assumptions.options[DiagnosticMethod.PRESSURE_TEST]
    costs = life_costs(series, appraisal.history.sections.length, appraisal.prices, option)
    ages = optimal_age(costs, assumptions.discount_rate).age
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
