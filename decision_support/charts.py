"""Plotly figures as plain dictionaries, in the site's look. ``{% chart figure description %}`` draws one."""

import html
import math
from typing import Any

import numpy as np
from django.utils.formats import get_format
from django.utils.functional import Promise

Figure = dict[str, Any]

# Okabe and Ito's palette, which stays distinct for readers who confuse red and green.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY, YELLOW = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#d55e00",
    "#cc79a7",
    "#56b4e9",
    "#f0e442",
)
INK, GREY, BAND = "#1f2937", "#6b7280", "rgba(0, 114, 178, 0.15)"
PALETTE = [BLUE, ORANGE, GREEN, RED, PURPLE, SKY, GREY, YELLOW]


def figure(traces: list[dict[str, Any]], x: dict[str, Any], y: dict[str, Any], **layout: Any) -> Figure:
    """Traces may hold NumPy arrays, NaN and lazy translations."""
    defaults = {
        "xaxis": x,
        "yaxis": y,
        "colorway": PALETTE,
        "font": {"family": "system-ui, sans-serif", "size": 12, "color": INK},
        "separators": get_format("DECIMAL_SEPARATOR") + get_format("THOUSAND_SEPARATOR"),
        "margin": {"l": 10, "r": 12, "t": 10, "b": 10},
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "traceorder": "normal"},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
    }
    return _plain({"data": traces, "layout": defaults | layout})


def axis(title: Any, **options: Any) -> dict[str, Any]:
    """An axis that a finger scrolls past instead of zooming. Give years ``tickformat="d"``."""
    return {
        "title": {"text": title, "standoff": 8},
        "automargin": True,
        "fixedrange": True,
        "gridcolor": "#e5e7eb",
        "zeroline": False,
        "exponentformat": "none",
        **options,
    }


def log_axis(title: Any, low: float, high: float) -> dict[str, Any]:
    """A logarithmic axis whose ticks are real values, not logarithms."""
    start, end = math.log10(low), math.log10(high)
    steps = (1, 1.5, 2, 3, 4, 5, 7) if end - start < 1.2 else (1, 2, 5) if end - start < 3.5 else (1,)
    ticks = [step * 10.0**power for power in range(math.floor(start), math.ceil(end) + 1) for step in steps]
    return axis(title, type="log", range=[start, end], tickvals=ticks, tickformat=",~r")


def text(value: str) -> str:
    """Users' text for a label or a hover. Plotly reads tags and ``%{…}`` in those."""
    return html.escape(value, quote=False).replace("%{", "%&#123;")


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, list | tuple | range):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return float(f"{value:.7g}") if math.isfinite(value) else None
    return str(value) if isinstance(value, Promise) else value
