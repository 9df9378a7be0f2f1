"""The parts of a report, which the page, the commands and the workbook each lay out their own way."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from decision_support.charts import Figure
from network.common.figures import rounded


@dataclass(frozen=True)
class Heading:
    text: str
    show: Callable[[Any], str] = rounded

    @property
    def numeric(self) -> bool:
        return self.show is not str


@dataclass(frozen=True)
class Table:
    title: str
    headings: Sequence[Heading]
    rows: Sequence[Sequence[Any]]
    remark: str = ""

    def shown(self) -> list[list[tuple[Heading, str]]]:
        return [
            [(head, head.show(value)) for head, value in zip(self.headings, row, strict=True)]
            for row in self.rows
        ]


@dataclass(frozen=True)
class Chart:
    title: str
    figure: Figure
    remark: str = ""
    size: str = ""


@dataclass
class Report:
    conclusion: str
    reading: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    curves: list[Table] = field(default_factory=list)  # the numbers behind the charts; only exported
    notes: list[str] = field(default_factory=list)


def with_unit(text: str, unit: str) -> str:
    titles = {
        "years": _("%s, years"),
        "months": _("%s, months"),
        "days": _("%s, days"),
        "hours": _("%s, hours"),
    }
    return titles.get(unit, "%s") % text


def duration(value: float | None, unit: str) -> str:
    """Short units, which need no grammatical agreement with the number."""
    short = {"years": _("%s yr"), "months": _("%s mo"), "days": _("%s d"), "hours": _("%s h")}
    return (short.get(unit, "%s") % rounded(value)).replace(" ", "\N{NO-BREAK SPACE}")


def band(
    x: Sequence[float], lower: Sequence[float], upper: Sequence[float], **trace: Any
) -> list[dict[str, Any]]:
    """Two Plotly traces that shade the space between two curves."""
    edge = {"x": x, "mode": "lines", "line": {"width": 0}, "hoverinfo": "x+y", **trace}
    return [edge | {"y": lower, "showlegend": False}, edge | {"y": upper, "fill": "tonexty"}]
