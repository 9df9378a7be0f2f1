"""The chance of a damage against what it cuts off, as a grid whose cells open the list."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from django.db.models import Case, Count, Max, Q, Sum, When
from django.urls import reverse
from django.utils.translation import gettext as _

from decision_support.assessment.models import Run
from network.common import figures
from network.topology.models import TopologySettings

CHANCES = (0.05, 0.2, 0.5, 0.8)  # within five years
_SHADES = {
    3: "amber",
    4: "amber",
    5: "red",
    6: "red",
    7: "red",
}  # by the sum of a cell's row and column, from 0


@dataclass(frozen=True)
class Cell:
    sections: int
    kilometres: float
    url: str
    shade: str


@dataclass(frozen=True)
class RiskGrid:
    measure: str
    columns: list[str]
    rows: list[tuple[str, list[Cell]]]  # the likeliest first


def risk_totals(run: Run) -> dict[str, Any]:
    """The measure, the edges of its bands, and each cell's row, column, sections and metres.

    Empty until some outage is known. Consequence is in money once that is priced, else in load.
    """
    known = run.results.filter(load_cut__gt=0).aggregate(
        load_cut=Max("load_cut"), lost_supply=Max("lost_supply")
    )
    if not known["load_cut"]:
        return {}
    field = "lost_supply" if known["lost_supply"] else "load_cut"
    top = math.floor(math.log10(known[field] / 2))
    edges = [float(f"1e{power}") for power in range(top - 2, top + 1)]
    band = Case(When(load_cut=None, then=len(edges) + 1), default=_band(field, edges))
    counted = run.results.filter(chance_5_years__isnull=False).values_list(
        _band("chance_5_years", CHANCES), band
    )
    return {
        "field": field,
        "edges": edges,
        "cells": list(counted.annotate(n=Count("pk"), metres=Sum("length"))),
    }


def risk_grid(run: Run) -> RiskGrid | None:
    if not (risk := risk_totals(run) if run.digest.risk is None else run.digest.risk):
        return None
    field, edges, unknown = risk["field"], risk["edges"], len(risk["edges"]) + 1
    if in_money := field == "lost_supply":
        name, unit = _("Cost of an outage"), figures.currency_sign(run.network.currency)
    else:
        name, unit = _("Load cut off"), TopologySettings.of(run.network).unit
    totals = {(row, column): sums for row, column, *sums in risk["cells"]}

    columns = [
        (label, query | {"outage": "known"})
        for label, query in _ranges(field, edges, figures.money if in_money else figures.rounded)
    ]
    if any(column == unknown for _row, column in totals):
        columns.append((_("Unknown"), {"outage": "unknown"}))
    rows = []
    for row, (label, by_chance) in enumerate(_ranges("chance", CHANCES, figures.percent)):
        cells = []
        for column, (_label, by_loss) in enumerate(columns):
            sections, metres = totals.get((row, column), (0, 0.0))
            url = reverse("priorities:list", args=[run.network_id], query=by_chance | by_loss)
            cells.append(
                Cell(
                    sections,
                    metres / 1000,
                    url,
                    "" if column == unknown else _SHADES.get(row + column, "green"),
                )
            )
        rows.append((label, cells))
    return RiskGrid(f"{name}, {unit}" if unit else name, [label for label, _query in columns], rows[::-1])


def _band(field: str, edges: Sequence[float]) -> Case:
    return Case(
        *(When(Q(**{f"{field}__lt": edge}), then=n) for n, edge in enumerate(edges)), default=len(edges)
    )


def _ranges(
    name: str, edges: Sequence[float], show: Callable[[float], str]
) -> list[tuple[str, dict[str, str]]]:
    """Each band's label, and the list's filters for it."""
    low, high = f"{name}_from", f"{name}_below"
    return [
        (f"< {show(edges[0])}", {high: f"{edges[0]:g}"}),
        *((f"{show(a)} – {show(b)}", {low: f"{a:g}", high: f"{b:g}"}) for a, b in pairwise(edges)),
        (f"≥ {show(edges[-1])}", {low: f"{edges[-1]:g}"}),
    ]
