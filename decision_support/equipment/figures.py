"""The plots of a model and of a breaker."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

import numpy as np
from django.utils import timezone
from django.utils.translation import gettext as _

from decision_support import charts
from decision_support.equipment.definitions import model_from
from decision_support.equipment.models import ModelVersion
from decision_support.equipment.references import references_from
from decision_support.equipment.wear import BreakerWear
from decision_support.equipment.wording import INPUT_TERMS, OUTPUT_TERMS, VARIABLES
from reliability.arrays import Floats
from reliability.fuzzy.inference import infer
from reliability.fuzzy.model import FuzzyModel
from reliability.fuzzy.surface import surface
from reliability.fuzzy.tuning import hold_out

# From light to dark, so that it reads in grey too.
_SHADES = [[0, "#f4f8fb"], [0.35, "#fbe3a4"], [0.7, "#f0a35e"], [1, "#d8603c"]]
_DASHES = ["solid", "dash", "dot", "dashdot", "longdash"]
_UNIT = [-0.02, 1.02]


def term_figures(model: FuzzyModel) -> list[tuple[Any, charts.Figure]]:
    """Each variable's name, and the plot of its terms."""
    values = np.linspace(0, 1, 201)
    curves: dict[str, tuple[Sequence[Any], Floats]] = {
        "mechanical": (INPUT_TERMS, model.mechanical.membership(values)),
        "switching": (INPUT_TERMS, model.switching.membership(values)),
        "output": ([f"D{n + 1}" for n in range(len(OUTPUT_TERMS))], model.output.bells(values)),
    }
    return [(VARIABLES[name], _terms(VARIABLES[name], values, *curves[name])) for name in VARIABLES]


def _terms(title: Any, values: Floats, names: Sequence[Any], grades: Floats) -> charts.Figure:
    traces = [
        {"x": values, "y": row.round(4), "name": name, "mode": "lines", "line": {"dash": dash}}
        for name, row, dash in zip(names, grades, _DASHES, strict=False)
    ]
    x, y = charts.axis(title, range=[0, 1]), charts.axis(_("Grade"), range=[0, 1.05])
    # Each term is named above its peak: a legend would take half of so small a plot.
    peaks = [values[row >= row.max() - 1e-9].mean() for row in grades]
    labels = [
        {"x": peak, "y": 1, "yref": "paper", "yanchor": "bottom", "text": name, "showarrow": False}
        for name, peak in zip(names, peaks, strict=True)
    ]
    margin = {"l": 10, "r": 24, "t": 22, "b": 10}
    return charts.figure(traces, x, y, annotations=labels, showlegend=False, margin=margin)


def surface_figure(
    model: FuzzyModel, fleet: Sequence[tuple[float, float]] = (), breaker: BreakerWear | None = None
) -> charts.Figure:
    """The model's answers, blank where no rule fires, under the fleet's wears and one breaker's."""
    answers = surface(model, np.linspace(0, 1, 51))
    traces: list[dict[str, Any]] = [
        {
            "type": "contour",
            "x": answers.wear,
            "y": answers.wear,
            "z": answers.probability.round(4),
            "colorscale": _SHADES,
            "showscale": False,
            "autocontour": False,
            "contours": {
                "start": 0.1,
                "end": 0.9,
                "size": 0.1,
                "showlabels": True,
                "labelfont": {"color": charts.INK},
            },
            "line": {"color": charts.GREY, "width": 0.6},
            "hovertemplate": "%{x:.2f}; %{y:.2f} → %{z:.2f}<extra></extra>",
        }
    ]
    if fleet:
        traces.append(_points(_("Breakers of this type"), fleet, {"color": charts.GREY, "size": 5}))
    if breaker:
        marker = {
            "color": charts.BLUE,
            "size": 15,
            "symbol": "diamond",
            "line": {"color": "#fff", "width": 2},
        }
        traces.append(_points(_("This breaker"), [(breaker.mechanical, breaker.switching)], marker))
    x, y = (charts.axis(VARIABLES[name], range=[0, 1]) for name in ("mechanical", "switching"))
    return charts.figure(traces, x, y, showlegend=True)


def _points(name: str, wears: Sequence[tuple[float, float]], marker: dict[str, Any]) -> dict[str, Any]:
    x, y = np.minimum(wears, 1).round(3).T
    shown = {"mode": "markers", "marker": marker, "cliponaxis": False, "hoverinfo": "skip"}
    return {"x": x, "y": y, "name": name, **shown}


def wear_figure(wear: BreakerWear) -> charts.Figure:
    """Both wears as steps, from just before the first entry to today."""
    today = timezone.localdate()
    first, last = (wear.dates[0], max(wear.dates[-1], today)) if wear.dates else (today, today)
    lead, tail = max((last - first) / 30, timedelta(days=7)), max((last - first) / 60, timedelta(days=1))
    days = [day.isoformat() for day in (first - lead, *wear.dates, last + tail)]
    traces: list[dict[str, Any]] = [
        {
            "x": days,
            "y": [*values, values[-1]],
            "name": VARIABLES[name],
            "mode": "lines",
            "line": {"shape": "hv", "color": colour, "dash": dash},
            "hovertemplate": "%{x|%Y-%m-%d}: %{y:.3f}<extra></extra>",
        }
        for name, values, colour, dash in (
            ("mechanical", wear.history.mechanical, charts.BLUE, "dot"),
            ("switching", wear.history.switching, charts.RED, "solid"),
        )
    ]
    top = 1.1 * max(1, wear.history.mechanical.max(), wear.history.switching.max())
    spent = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": 1, "y1": 1}
    label = {"text": _("spent"), "textposition": "start", "yanchor": "bottom"}
    # Dates in digits, because Plotly names months in English only.
    formats = [
        {"dtickrange": [None, "M1"], "value": "%Y-%m-%d"},
        {"dtickrange": ["M1", "M11"], "value": "%Y-%m"},
    ]
    return charts.figure(
        traces,
        charts.axis("", type="date", tickformatstops=formats),
        charts.axis(_("Wear"), range=[-0.02, top]),
        shapes=[{**spent, "line": {"color": charts.GREY, "width": 1, "dash": "dash"}, "label": label}],
    )


def fit_figure(version: ModelVersion) -> charts.Figure:
    """A tuned version's answers against its references."""
    references = references_from(version.references)  # type: ignore[arg-type]
    answers = infer(model_from(version.definition), references.mechanical, references.switching).probability
    unseen = hold_out(references)
    diagonal = {"x": [0, 1], "y": [0, 1], "mode": "lines", "line": {"color": charts.GREY, "width": 1}}
    traces: list[dict[str, Any]] = [{**diagonal, "showlegend": False, "hoverinfo": "skip"}]
    for name, rows, marker in (
        (_("Training rows"), ~unseen, {"color": charts.BLUE, "size": 5}),
        (_("Held-out rows"), unseen, {"color": charts.RED, "size": 7, "symbol": "x"}),
    ):
        points = {"x": references.probability[rows], "y": answers[rows].round(4)}
        traces.append({**points, "name": name, "mode": "markers", "marker": marker})
    return charts.figure(
        traces,
        charts.axis(_("Reference probability"), range=_UNIT),
        charts.axis(_("Model's answer"), range=_UNIT),
    )
