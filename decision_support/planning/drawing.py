"""A plan's years as classes on a map, and a map of plain lines that prints as it is."""

import math
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from decision_support.maps import MapClass, geometry_text
from decision_support.planning import wording
from decision_support.planning.models import Plan

# Warm and thick for soon, cool and thin for late. More classes than these cannot be told apart.
_STYLES = [
    ("#8c1212", 7),
    ("#d55e00", 6),
    ("#e6a700", 5),
    ("#009e73", 4),
    ("#0072b2", 3.25),
    ("#7b3fa0", 2.5),
]
_WIDTH, _HEIGHT, _MARGIN = 1600, 1300, 20
_METRES_A_DEGREE = 111_195


def _periods(years: range) -> list[range]:
    """The nearest years stand alone, since their work is the most certain; later ones share a class."""
    alone = len(years) if len(years) <= len(_STYLES) else len(_STYLES) // 2
    later = years[alone:]
    shared = min(len(later), len(_STYLES) - alone)
    grouped = [
        later[len(later) * part // shared : len(later) * (part + 1) // shared] for part in range(shared)
    ]
    return [years[index : index + 1] for index in range(alone)] + grouped


def classes_of(years: range) -> tuple[list[MapClass], dict[int | None, int]]:
    """The classes, and the position of each year's; None is for what the plan leaves alone."""
    periods = _periods(years)
    classes = [MapClass(wording.period(each), *style) for each, style in zip(periods, _STYLES, strict=False)]
    classes.append(MapClass(_("Not in the plan"), "#9aa3b0", 1.25))
    positions: dict[int | None, int] = {year: index for index, each in enumerate(periods) for year in each}
    return classes, positions | {None: len(periods)}


@dataclass(frozen=True)
class Sketch:
    box: str
    layers: list[tuple[MapClass, str]]  # each class with its SVG path, the topmost last
    labels: list[tuple[int, int, int]]  # the first year's projects: x, y and the number
    scale: tuple[int, int, float]  # a bar: its y, its length on the drawing and in metres


def sketch_of(plan: Plan) -> Sketch | None:
    """None where no section has a line."""
    import numpy as np
    import shapely

    lines = plan.lines.filter(section__geometry__isnull=False)
    rows: list[Any] = list(lines.values_list("year", "project__number", geometry_text("section__geometry")))
    if not rows:
        return None
    parts, row = shapely.get_parts(shapely.from_geojson([each[2] for each in rows]), return_index=True)
    points, part = shapely.get_coordinates(parts, return_index=True)
    points *= math.cos(math.radians(points[:, 1].mean())), -1
    points -= points.min(axis=0)
    zoom = 1 / max((points.max(axis=0) / (_WIDTH, _HEIGHT)).max(), 1e-9)
    placed = np.rint(points * zoom).astype(int) + _MARGIN

    classes, position = classes_of(plan.figures.years)
    paths: list[list[str]] = [[] for _class in classes]
    labels = {}
    for at, line in zip(row.tolist(), np.split(placed, np.flatnonzero(np.diff(part)) + 1), strict=True):
        year, project, _shape = rows[at]
        paths[position[year]].append("M" + " ".join(f"{x},{y}" for x, y in line.tolist()))
        if project and year == plan.figures.first_year:
            x, y = line.mean(axis=0).astype(int).tolist()
            labels[project] = x, y - 10, project
    width, height = (placed.max(axis=0) + _MARGIN).tolist()
    metres = 10 ** math.floor(math.log10(_WIDTH / 4 / zoom * _METRES_A_DEGREE))
    return Sketch(
        box=f"0 0 {max(width, _WIDTH // 2)} {height + 3 * _MARGIN}",
        layers=[(kind, "".join(path)) for kind, path in zip(classes, paths, strict=True) if path][::-1],
        labels=[labels[number] for number in sorted(labels)[:40]],
        scale=(height + _MARGIN, round(metres / _METRES_A_DEGREE * zoom), metres),
    )
