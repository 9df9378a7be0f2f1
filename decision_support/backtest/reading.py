"""A backtest's result in words and charts."""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from decision_support import charts
from decision_support.assessment.models import Method
from network.common.figures import number, percent

SIMPLE_RANKINGS = {
    "past_damages": gettext_lazy("Past damages per metre"),
    "oldest_first": gettext_lazy("Oldest first"),
}
# A dash beside the colour, so that a line can be told without it. The two cycles differ in length.
COLOURS = (charts.BLUE, charts.ORANGE, charts.GREEN, charts.PURPLE)
DASHES = ("solid", "dash", "dashdot", "dot", "longdash")
FEW_DAMAGES = 30
SOURCES = {
    "none": gettext_lazy("Damages alone"),
    "surveys": gettext_lazy("With the surveys"),
    "treatments": gettext_lazy("With the treatments"),
    "inserts": gettext_lazy("With the inserts as new pipe"),
    "earlier_pipe": gettext_lazy("With the earlier pipe's damages"),
    "neighbours": gettext_lazy("With the neighbours' damages"),
    "attribute": gettext_lazy("With “%(heading)s”"),
    "all": gettext_lazy("With all of them"),
}


@dataclass(frozen=True)
class Row:
    name: str
    top_share: float
    area: float  # out of 100
    forecast: float | None
    error: str

    @property
    def forecast_text(self) -> str:
        """A small forecast keeps a decimal, or 2 against 2 would be shown with an error of 18%."""
        return number(self.forecast, 1 if (self.forecast or 0) < 100 else 0)


@dataclass(frozen=True)
class SourceRow:
    source: str
    heading: str
    top_10_share: float
    area: float
    error: float
    noise: float
    too_good: bool

    @property
    def name(self) -> str:
        return SOURCES[self.source] % {"heading": self.heading}

    @property
    def area_of_100(self) -> float:
        return 100 * self.area

    @property
    def change(self) -> str:
        """Of the error."""
        rounded = round(self.error - 1, 3)
        return ("+" if rounded > 0 else "") + percent(rounded, 1) if rounded else "—"

    @property
    def verdict(self) -> str:
        if self.source == "none":
            return ""
        if self.too_good:
            return _("may have been filled in after the damages")
        if not round(self.error - 1, 3):
            return _("adds nothing")
        if abs(self.error - 1) <= 2 * self.noise:
            return _("could be chance")
        return _("helps") if self.error < 1 else _("harms")


@dataclass(frozen=True)
class Reading:
    result: dict[str, Any]

    @property
    def period(self) -> str:
        first, last = self.result["years"][0], self.result["years"][-1]
        return str(first) if first == last else f"{first}–{last}"

    @property
    def kilometres(self) -> float:
        return self.result["length"] / 1000

    @property
    def margin(self) -> float:
        """How far chance alone moves a share: two standard errors."""
        return 2 * self.result["noise"]

    @property
    def names(self) -> dict[str, str]:
        """Of the result's rankings: the methods in their registered order, then the simple ones."""
        known = dict(Method.choices) | SIMPLE_RANKINGS
        return {key: str(name) for key, name in known.items() if key in self.result["rankings"]}

    @property
    def rows(self) -> list[Row]:
        """The pooled method first."""
        rows = []
        for key, name in self.names.items():
            figures = self.result["rankings"][key]
            total = figures["forecast_total"]
            error = "" if total is None else _signed(total / self.result["actual_total"] - 1)
            rows.append(Row(name, figures["top_10_share"], 100 * figures["area"], total, error))
        return rows

    @property
    def sources(self) -> list[SourceRow]:
        """Empty where the network had only damages at the cut. The first release's results have none."""
        return [SourceRow(**each) for each in self.result.get("sources", [])]

    @property
    def has_attributes(self) -> bool:
        return any(row.heading for row in self.sources)

    @property
    def decision(self) -> str:
        return _(
            "The 10%% of length that the pooled method ranked worst at the end of %(cut)d had %(share)s "
            "of the damages of %(period)s. Taking the oldest pipes would have found %(oldest)s."
        ) % {
            "cut": self.result["train_to"],
            "period": self.period,
            "share": percent(self.result["rankings"]["pooled"]["top_10_share"]),
            "oldest": percent(self.result["rankings"]["oldest_first"]["top_10_share"]),
        }

    @property
    def verdict(self) -> str:
        pooled, *others = self.rows
        rival = max(others, key=lambda row: row.top_share)
        lead = pooled.top_share - rival.top_share
        if abs(lead) <= self.margin:
            text = _("The best other ranking, “%(rival)s”, found %(share)s: the difference could be chance.")
        elif lead > 0:
            text = _("That is clearly ahead of the best other ranking, “%(rival)s”, which found %(share)s.")
        else:
            text = _("The ranking “%(rival)s” did clearly better here, with %(share)s.")
        return text % {"rival": rival.name, "share": percent(rival.top_share)}

    @property
    def totals(self) -> str:
        pooled = self.rows[0]
        return _("Damages in all: %(forecast)s forecast, %(actual)s happened (%(error)s).") % {
            "forecast": pooled.forecast_text,
            "actual": number(self.result["actual_total"]),
            "error": pooled.error,
        }

    @property
    def warnings(self) -> list[str]:
        warnings = []
        if self.result["prior_based"]:
            warnings.append(
                _("Few damages precede the cut, so the pooled forecast rests mostly on general assumptions.")
            )
        if self.result["actual_total"] < FEW_DAMAGES:
            warnings.append(
                _("Few damages follow the cut, so luck decides much of the order. Try a longer test.")
            )
        return warnings

    @property
    def gain_chart(self) -> charts.Figure:
        shares = self.result["length_shares"]
        traces = [self._line(key, shares, "gain", hovertemplate="%{y:.0%}") for key in self.names]
        chance = {"color": charts.GREY, "width": 1}
        traces.append(
            {
                "x": [0, 1],
                "y": [0, 1],
                "name": _("At random"),
                "mode": "lines",
                "line": chance,
                "hoverinfo": "skip",
            }
        )
        tenth = {"type": "line", "x0": 0.1, "x1": 0.1, "y0": 0, "y1": 1, "line": chance | {"dash": "dot"}}
        return charts.figure(
            traces,
            charts.axis(
                _("Share of length, worst first"),
                tickformat=".0%",
                range=[0, 1],
                tickvals=[0.1, 0.25, 0.5, 0.75, 1],
            ),
            charts.axis(_("Share of later damages"), tickformat=".0%", range=[0, 1.02]),
            shapes=[tenth],
            hovermode="x unified",
        )

    @property
    def totals_chart(self) -> charts.Figure:
        years = self.result["years"]
        actual = {
            "type": "bar",
            "x": years,
            "y": self.result["actual"],
            "name": _("Happened"),
            "marker": {"color": "#c5ccd6"},
        }
        forecasts = [
            self._line(key, years, "forecast", mode="lines+markers", hovertemplate="%{y:,.1f}")
            for key in self.names
            if self.result["rankings"][key]["forecast"]
        ]
        return charts.figure(
            [actual, *forecasts],
            charts.axis(_("Year"), tickformat="d", dtick=1 + len(years) // 8),
            charts.axis(_("Damages a year"), rangemode="tozero"),
            hovermode="x unified",
        )

    def _line(self, key: str, x: list[float], series: str, **options: Any) -> dict[str, Any]:
        place = list(self.names).index(key)
        line = {
            "color": COLOURS[place % len(COLOURS)],
            "dash": DASHES[place % len(DASHES)],
            "width": 2 if place else 3,
        }
        return {
            "x": x,
            "y": self.result["rankings"][key][series],
            "name": self.names[key],
            "mode": "lines",
            "line": line,
        } | options


def _signed(share: float) -> str:
    return ("+" if round(100 * share) > 0 else "") + percent(share)
