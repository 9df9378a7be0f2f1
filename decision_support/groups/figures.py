"""A group's curve on log-log axes, and its matrix of insert lengths by age."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from decision_support import charts
from decision_support.groups.overview import GroupSummary
from network.common.figures import number
from reliability.curves import Curves
from reliability.group_records import InsertMatrix
from reliability.published.anomalies import BINS_PER_LENGTH

METRES = 1000  # the curve is drawn for a kilometre: a metre's would be a row of zeros


def curve_chart(summary: GroupSummary) -> charts.Figure:
    record, average = summary.record, summary.average
    traces: list[dict[str, Any]] = []
    hover = {"hovertemplate": "%{x:.0f}: %{y:,.3~r}<extra></extra>"}
    for total, name, marker in (
        (record.of_all, _("All its sections"), {"color": charts.INK, "size": 7}),
        (record.of_donors, _("Its donors"), {"color": charts.RED, "symbol": "diamond-open", "size": 8}),
    ):
        if total and len(total.age):
            dots = {"x": total.age, "y": METRES * total.per_metre, "name": name, "marker": marker}
            traces.append(dots | hover | {"mode": "markers"})
    first = min((trace["x"].min() for trace in traces), default=5)
    last = max((trace["x"].max() for trace in traces), default=50)
    ages = np.geomspace(0.8 * first, 1.5 * last, 30)
    curve = Curves(np.array([average.b]), np.array([average.c])).scaled(METRES)
    line = {"x": ages, "y": curve.cumulative(ages), "mode": "lines", "line": {"color": charts.BLUE}}
    traces.append(line | hover | {"name": _("The group's curve")})
    values = np.concatenate([trace["y"] for trace in traces])
    return charts.figure(
        traces,
        charts.log_axis(_("Age, years"), ages[0], ages[-1]),
        charts.log_axis(_("Damages a km, running total"), values.min() / 1.5, values.max() * 1.5),
        showlegend=True,
    )


@dataclass(frozen=True)
class MatrixRow:
    share: str
    pipes: list[int]  # by age
    is_threshold: bool
    anomalous: bool


@dataclass(frozen=True)
class MatrixTable:
    ages: list[int]
    rows: list[MatrixRow]


def matrix_table(matrix: InsertMatrix) -> MatrixTable | None:
    """Every bin up to the threshold, then the filled ones beyond it. None with no insert on record."""
    if not len(matrix.age):
        return None
    ages, edge = sorted(set(matrix.age.tolist())), round(matrix.threshold * BINS_PER_LENGTH)
    cells = {(bin_, age): pipes for bin_, age, pipes in np.c_[matrix.bin, matrix.age, matrix.pipes].tolist()}
    rows = [
        MatrixRow(
            f"{number(100 * bin_ / BINS_PER_LENGTH)}–{number(100 * (bin_ + 1) / BINS_PER_LENGTH)}%",
            [cells.get((bin_, age), 0) for age in ages],
            is_threshold=bin_ == edge,
            anomalous=bin_ > edge,
        )
        for bin_ in sorted({*range(edge + 1), *matrix.bin.tolist()})
    ]
    return MatrixTable(ages, rows)
