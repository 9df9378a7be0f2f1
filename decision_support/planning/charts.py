"""The charts of one plan, and of several side by side."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from decision_support import charts
from decision_support.planning.figures import (
    OLDEST_FIRST,
    PLAN,
    PRIORITY_LIST,
    UNTOUCHED,
    Aim,
    Course,
    Figures,
    Renewal,
)
from decision_support.planning.models import Goal
from decision_support.planning.units import MoneyUnit
from decision_support.planning.wording import COURSE_NAMES

_LINES: dict[str, dict[str, Any]] = {
    PLAN: {"color": charts.BLUE, "width": 3},
    PRIORITY_LIST: {"color": charts.GREEN, "dash": "dash"},
    OLDEST_FIRST: {"color": charts.ORANGE, "dash": "dashdot"},
    UNTOUCHED: {"color": charts.GREY, "dash": "dot"},
}
_HERE: dict[str, Any] = {"mode": "markers", "marker": {"color": charts.RED, "size": 13, "symbol": "diamond"}}
_NUMBERS = {"rangemode": "tozero", "tickformat": ",~r", "hoverformat": ",.3~r"}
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
    if figures.spread:
        drawn["damages"]["data"].insert(0, _band(figures.years, figures.spread.yearly_damages))
    if figures.aim and len(figures.aim.curve) > 1:
        drawn["goal"] = _goal(figures.aim, figures.basis.currency)
    if figures.renewal:
        drawn["renewal"] = _renewal(figures, figures.renewal)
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
            **_HERE,
        },
    ]
    x = charts.axis(_("average budget a year, %(unit)s") % {"unit": x_title}, **_NUMBERS)
    return charts.figure(traces, x, charts.axis(title, **_NUMBERS))


def _band(years: range, ends: list[list[float]]) -> dict[str, Any]:
    return {
        "name": _("80%% range") % {},
        "x": [*years, *years[::-1]],
        "y": [round(high, 3) for _low, high in ends] + [round(low, 3) for low, _high in ends[::-1]],
        "mode": "none",
        "fill": "toself",
        "fillcolor": charts.BAND,
        "hoverinfo": "skip",
    }


def _goal(aim: Aim, currency: str) -> charts.Figure:
    budgets, reached = np.array(aim.curve).T
    unit, name = _money_unit(budgets.max(), currency)
    titles = {Goal.DAMAGES.value: _("damages a year"), Goal.NORM.value: _("consumers below the norm")}
    title = titles.get(aim.goal) or ", ".join(filter(None, [_("lost supply a year"), charts.text(aim.unit)]))
    traces = [
        {"name": _("Other budgets"), "x": budgets / unit, "y": reached, "line": {"color": charts.BLUE}},
        {
            "name": _("The goal"),
            "x": budgets[[0, -1]] / unit,
            "y": [aim.target] * 2,
            "mode": "lines",
            "line": {"color": charts.GREY, "dash": "dash"},
        },
        {"name": COURSE_NAMES[PLAN], "x": [aim.budget / unit], "y": [aim.reached], **_HERE},
    ]
    x = charts.axis(_("budget a year, %(unit)s") % {"unit": name}, **_NUMBERS)
    return charts.figure(traces, x, charts.axis(title, **_NUMBERS))


def _renewal(figures: Figures, renewal: Renewal) -> charts.Figure:
    """In periods of five years, since no single year so far ahead is certain."""
    years, count = len(figures.years), len(renewal.coming)
    yearly = np.zeros((3, count))
    yearly[0, :years], yearly[1, years], yearly[2] = figures.plan.spend, renewal.backlog, renewal.coming
    means = yearly.reshape(3, -1, 5).mean(axis=2)
    unit, title = _money_unit(max(means.sum(axis=0).max(), *figures.budgets), figures.basis.currency)
    periods = [
        f"{year}–{(year + 4) % 100:02}" for year in range(figures.first_year, figures.first_year + count, 5)
    ]
    parts = [
        (_("Planned work"), {"color": charts.BLUE}),
        (_("Left overdue"), {"color": charts.RED, "pattern": {"shape": "/"}}),
        (_("Falls due"), {"color": charts.SKY}),
    ]
    traces: list[dict[str, Any]] = [
        {"type": "bar", "name": name, "x": periods, "y": values / unit, "marker": marker}
        for (name, marker), values in zip(parts, means, strict=True)
    ]
    budget = np.full(len(periods), np.mean(figures.budgets) / unit)
    line = {"color": charts.INK, "dash": "dash"}
    traces.append({"name": _("Budget"), "x": periods, "y": budget, "mode": "lines", "line": line})
    y = charts.axis(_("%(unit)s a year") % {"unit": title}, **_NUMBERS)
    return charts.figure(traces, charts.axis("", type="category"), y, barmode="stack", hovermode="x unified")
