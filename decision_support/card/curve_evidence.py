"""Each series on log-log axes: the recorded running total, and what each method expects."""

from dataclasses import dataclass
from itertools import cycle
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext_lazy

from decision_support import charts
from decision_support.assessment.appraisal import Appraisal
from decision_support.assessment.models import Method
from decision_support.card.marks import age_marks
from network.common.figures import percent
from network.common.generics import StrOrPromise
from reliability.arrays import Floats
from reliability.curves import Curves
from reliability.estimators.regression import regress
from reliability.points import Points, series_points

SERIES: dict[str, StrOrPromise] = {
    "damages": gettext_lazy("All damages"),
    "ruptures": pgettext_lazy("series", "Ruptures"),
    "pinholes": pgettext_lazy("series", "Pinholes"),
    "inserts": gettext_lazy("Insert repairs"),
    "insert_length": gettext_lazy("Inserted length, m"),
}
_STYLES = (
    {"color": charts.BLUE},
    {"color": charts.RED, "dash": "dash"},
    {"color": charts.GREEN, "dash": "dot"},
)
_DECADES = 4  # the most that the y axis spans below the largest value


@dataclass(frozen=True)
class SeriesPlot:
    title: StrOrPromise
    figure: charts.Figure | None  # None: nothing is recorded, and nothing is expected
    dropped_years: list[int]


def series_plots(appraisal: Appraisal) -> list[SeriesPlot]:
    """All damages first. Counts begin where the section's records do."""
    history = appraisal.history
    recorded = series_points(history)
    start, now = history.start_age.item(), history.age.item()
    first = max(start + 0.5, min(0.7 * recorded.damages.age.min(initial=10**6), now / 3))
    last = max(1.25 * now, now + 10)
    if appraisal.optimum.age.item() < 2.5 * last:
        last = max(last, 1.2 * appraisal.optimum.age.item())
    ages = np.geomspace(first, last, 40)
    appraisals = [appraisal.by(method) for method in appraisal.fits]
    bands = [_relative_band(one, start, ages) for one in appraisals]
    marks = age_marks(appraisal, first, last, log=True)
    return [_plot(name, getattr(recorded, name), appraisals, ages, bands, marks) for name in SERIES]


def _relative_band(appraisal: Appraisal, start: float, ages: Floats) -> Floats | None:
    """Its lower and upper edge over the all-damage curve; the other series rise and fall with that."""
    band = appraisal.forecast.band(ages, start)
    if band is None:
        return None
    return np.stack([band.low[:, 0], band.high[:, 0]]) / appraisal.curves.damages.between(start, ages)


def _plot(
    name: str,
    points: Points,
    appraisals: list[Appraisal],
    ages: Floats,
    bands: list[Floats | None],
    marks: dict[str, Any],
) -> SeriesPlot:
    history, settings = appraisals[0].history, appraisals[0].assumptions.published
    x, y, years = points.reached(history.age), points.cumulative(), history.sections.commissioned + points.age
    own = len(x) >= settings.own_points
    dropped = regress(points.section, x, y, 1, settings.residual).dropped & own

    traces: list[dict[str, Any]] = []
    shown = [y]
    for appraisal, band, style in zip(appraisals, bands, cycle(_STYLES)):
        curve: Curves = getattr(appraisal.curves, name)
        # A method that goes by steps begins with the own regression, which counts from the records' start.
        regressed = own and bool(appraisal.step.item())
        expected = curve.between(0.0 if regressed else history.start_age.item(), ages)
        if not expected.all():
            continue
        if band is not None:
            traces.append(_band(ages, expected * band[0], expected * band[1]))
        line = {
            "x": ages,
            "y": expected,
            "mode": "lines",
            "line": style,
            "name": Method(appraisal.method).label,
        }
        traces.append(line | {"hovertemplate": "%{x:.0f}: %{y:,.3~r}<extra></extra>"})
        shown.append(expected[:0] if regressed else expected)
    if not traces and not len(y):
        return SeriesPlot(SERIES[name], None, [])
    for chosen, label, symbol in (
        (~dropped, _("Recorded"), "circle"),
        (dropped, _("Dropped"), "x-thin-open"),
    ):
        if chosen.any():
            marker = {"color": charts.INK, "symbol": symbol, "size": 8}
            dots = {"x": x[chosen], "y": y[chosen], "customdata": years[chosen], "marker": marker}
            hover = "%{customdata}: %{y:,.4~r}<extra></extra>"
            traces.append(dots | {"mode": "markers", "name": label, "hovertemplate": hover})

    values = np.concatenate(shown)
    high = 2 * values.max()
    low = y.min() / 4 if len(y) else max(values.min(), high / 10**_DECADES)
    main = name == "damages"
    figure = charts.figure(
        traces,
        charts.log_axis(_("Age, years"), ages[0], ages[-1]),
        charts.log_axis(_("Running total") if main else "", low, high),
        showlegend=main,
        **marks,
    )
    return SeriesPlot(SERIES[name], figure, years[dropped].tolist())


def _band(ages: Floats, low: Floats, high: Floats) -> dict[str, Any]:
    return {
        "x": np.concatenate([ages, ages[::-1]]),
        "y": np.concatenate([low, high[::-1]]),
        "mode": "none",
        "fill": "toself",
        "fillcolor": charts.BAND,
        "hoverinfo": "skip",
        "name": _("%(share)s band") % {"share": percent(0.8)},
    }
