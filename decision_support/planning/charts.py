"""The charts of one plan, and of several side by side."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from decision_support import charts
from decision_support.planning.figures import OLDEST_FIRST, PLAN, PRIORITY_LIST, UNTOUCHED, Course, Figures
from decision_support.planning.units import MoneyUnit
from decision_support.planning.wording import COURSE_NAMES

_LINES: dict[str, dict[str, Any]] = {
    PLAN: {"color": charts.BLUE, "width": 3},
    PRIORITY_LIST: {"color": charts.GREEN, "dash": "dash"},
    OLDEST_FIRST: {"color": charts.ORANGE, "dash": "dashdot"},
    UNTOUCHED: {"color": charts.GREY, "dash": "dot"},
}
_DASHES = ["solid", "dash", "dot", "dashdot", "longdash"]

Series = tuple[str, range, Course, dict[str, Any]]  # the name, the years, the figures and the line


def _money_unit(largest: float, currency: str) -> tuple[float, str]:
    unit = MoneyUnit.fitting(largest, currency)
    return unit.size, charts.text(unit.name)


def _years_axis(years: range) -> dict[str, Any]:
    span = [years[0] - 0.5, years[-1] + 0.5]
    return charts.axis(
        "", tickformat="d", tick0=years[0], dtick=-(-len(years) // 7), range=span, showgrid=False
    )


def _yearly(series: Sequence[Series], field: str, unit: float, title: str) -> charts.Figure:
    traces = [
        {
            "name": name,
            "x": years,
            "y": np.array(getattr(course, field)) / unit,
            "mode": "lines+markers" if len(years) < 4 else "lines",
            "line": line,
        }
        for name, years, course, line in series
    ]
    years = range(min(each[1].start for each in series), max(each[1].stop for each in series))
    y = charts.axis(title, rangemode="tozero", tickformat=",~r", hoverformat=",.3~r")
    return charts.figure(traces, _years_axis(years), y, hovermode="x unified", showlegend=True)


def _outcomes(series: Sequence[Series], currency: str) -> dict[str, charts.Figure]:
    unit, title = _money_unit(max(max(each[2].cost) for each in series), currency)
    return {
        "cost": _yearly(series, "cost", unit, title),
        "damages": _yearly(series, "damages", 1, _("damages a year")),
        "heating_season": _yearly(series, "heating_season_damages", 1, _("damages a year")),
    }


def of_plan(figures: Figures, *, small: bool = False) -> dict[str, charts.Figure]:
    """``small`` is for the report, where two charts share the width of a page."""
    series = [
        (str(COURSE_NAMES[name]), figures.years, figures.courses[name], _LINES[name]) for name in _LINES
    ]
    drawn = _outcomes(series, figures.basis.currency) | {
        "spend": _spend(figures),
        "curve_saving": _curve(figures, saving=True),
        "curve_damages": _curve(figures, saving=False),
    }
    if small:
        for chart in drawn.values():
            chart["layout"]["font"]["size"] = 9
    return drawn


def side_by_side(plans: Sequence[tuple[str, Figures]]) -> dict[str, charts.Figure]:
    series = [
        (charts.text(name), figures.years, figures.plan, {"dash": dash})
        for (name, figures), dash in zip(plans, cycle(_DASHES))
    ]
    currency = plans[0][1].basis.currency
    unit, title = _money_unit(max(max(each[2].spend) for each in series), currency)
    return _outcomes(series, currency) | {"spend": _yearly(series, "spend", unit, title)}


def _spend(figures: Figures) -> charts.Figure:
    unit, title = _money_unit(max(figures.budgets), figures.basis.currency)
    bars: dict[str, Any] = {"type": "bar", "x": figures.years}
    traces = [
        bars | {"name": _("Budget"), "y": np.array(figures.budgets) / unit, "marker": {"color": "#d5dbe4"}},
        bars
        | {
            "name": _("Planned work"),
            "y": np.array(figures.plan.spend) / unit,
            "marker": {"color": charts.BLUE},
            "width": 0.5,
        },
    ]
    y = charts.axis(title, tickformat=",~r", hoverformat=",.3~r")
    return charts.figure(traces, _years_axis(figures.years), y, barmode="overlay", hovermode="x unified")


def _curve(figures: Figures, *, saving: bool) -> charts.Figure:
    currency, shares = figures.basis.currency, [point.share for point in figures.curve]
    budgets = np.array(shares) * np.mean(figures.budgets)
    x_unit, x_title = _money_unit(budgets.max(), currency)
    values = np.array([figures.saving_of(point) if saving else point.damages for point in figures.curve])
    unit, title = _money_unit(np.abs(values).max(), currency) if saving else (1.0, _("damages in all years"))
    here = [shares.index(1)]
    traces = [
        {
            "name": _("Other budgets"),
            "x": budgets / x_unit,
            "y": values / unit,
            "mode": "lines+markers",
            "line": {"color": charts.BLUE},
        },
        {
            "name": COURSE_NAMES[PLAN],
            "x": budgets[here] / x_unit,
            "y": values[here] / unit,
            "mode": "markers",
            "marker": {"color": charts.RED, "size": 13, "symbol": "diamond"},
        },
    ]
    numbers = {"rangemode": "tozero", "tickformat": ",~r", "hoverformat": ",.3~r"}
    x = charts.axis(_("average budget a year, %(unit)s") % {"unit": x_title}, **numbers)
    return charts.figure(traces, x, charts.axis(title, **numbers))
