"""Each series on log-log axes: the recorded running total, and what both methods expect."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext_lazy
from django_stubs_ext import StrOrPromise

from decision_support import charts
from decision_support.assessment.appraisal import Appraisal
from decision_support.assessment.models import Method
from decision_support.card.marks import age_marks
from network.common.figures import percent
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
    band = appraisal.pooled.band(ages, since=start)
    expected = appraisal.pooled.curves.between(start, ages)
    relative_band = band.low[:, 0] / expected, band.high[:, 0] / expected
    appraisals = [appraisal.by(method) for method in Method]
    marks = age_marks(appraisal, first, last, log=True)
    return [_plot(name, getattr(recorded, name), appraisals, ages, relative_band, marks) for name in SERIES]


def _plot(
    name: str,
    points: Points,
    appraisals: list[Appraisal],
    ages: Floats,
    relative_band: tuple[Floats, Floats],
    marks: dict[str, Any],
) -> SeriesPlot:
    history, settings = appraisals[0].history, appraisals[0].assumptions.published
    x, y, years = points.reached(history.age), points.cumulative(), history.sections.commissioned + points.age
    own = len(x) >= settings.own_points
    dropped = regress(points.section, x, y, 1, settings.residual).dropped & own

    traces: list[dict[str, Any]] = []
    shown = [y]
    for appraisal in appraisals:
        curve: Curves = getattr(appraisal.curves, name)
        pooled = appraisal.method == Method.POOLED
        # A section's own regression already counts from the start of its records.
        expected = curve.between(0.0 if own and not pooled else history.start_age.item(), ages)
        if not expected.all():
            continue
        if pooled:
            traces.append(_band(ages, expected * relative_band[0], expected * relative_band[1]))
        style = {"color": charts.BLUE} if pooled else {"color": charts.RED, "dash": "dash"}
        line = {
            "x": ages,
            "y": expected,
            "mode": "lines",
            "line": style,
            "name": Method(appraisal.method).label,
        }
        traces.append(line | {"hovertemplate": "%{x:.0f}: %{y:,.3~r}<extra></extra>"})
        shown.append(expected if pooled or not own else expected[:0])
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
