"""The dashboard's charts and tables. Every figure comes with the address of the list behind it."""

from dataclasses import dataclass
from typing import Any

from django.urls import reverse
from django.utils.dates import MONTHS_3
from django.utils.translation import gettext as _

from decision_support import charts
from decision_support.assessment.models import Run
from decision_support.assessment.urgency import Advised
from decision_support.overview.legend import ADVISED_CLASSES
from network.common import figures

MOST_DISTRICTS = 12
HATCHED = {"shape": "/", "fillmode": "overlay", "fgcolor": "white", "solidity": 0.15}

Rows = list[dict[str, Any]]


@dataclass(frozen=True)
class Dashboard:
    run: Run

    def journal(self, **query: Any) -> str:
        window = {"date_from": f"{self.run.observed_from}-01-01", "date_to": f"{self.run.year}-12-31"}
        return reverse(
            "pipes:damages", args=[self.run.network_id], query=query if "year" in query else window | query
        )

    def priorities(self, **query: Any) -> str:
        return reverse("priorities:list", args=[self.run.network_id], query=query)

    @property
    def total(self) -> int:
        return sum(row["damages"] for row in self.run.digest.years)

    @property
    def reconciliation(self) -> Rows:
        """The parts that add up to ``total``, where the list counts fewer."""
        run, listed, early = self.run, self.run.digest.listed, self.run.digest.before_laying
        if listed is None or early is None or listed == self.total:
            return []
        ended = max(run.damages - listed, 0)
        parts = [
            (_("on pipes now in service, as the list counts them"), listed, self.priorities(sort="-damages")),
            (_("on pipes since replaced or retired, which the forecast also learns from"), ended, ""),
            (
                _("dated before their section was laid, so of an earlier pipe"),
                early,
                self.journal(flaw="before_commissioning"),
            ),
            (
                _("outside their section's own years of records or of service"),
                self.total - listed - ended - early,
                "",
            ),
        ]
        return [{"name": name, "damages": damages, "url": url} for name, damages, url in parts if damages]

    @property
    def years(self) -> Rows:
        """A running year's rate is given only once the year is nearly over: damages come by season."""
        rows = []
        for row in self.run.digest.years:
            rate = row["damages"] / row["km"] if row["km"] and self.run.as_of > row["year"] - 0.1 else None
            rows.append(row | {"rate": rate, "url": self.journal(year=row["year"])})
        return rows

    @property
    def forecast(self) -> Rows:
        url = self.priorities(sort="-expected_damages")
        return [row | {"rate": row["damages"] / row["km"], "url": url} for row in self.run.digest.forecast]

    @property
    def years_chart(self) -> charts.Figure:
        traces = [
            _bars(rows, "year", "rate", name=name, marker=marker)
            | {
                "hovertext": [
                    f"{r['year']}: {figures.rounded(r['rate'], 2)} ({figures.number(r['damages'])})"
                    for r in rows
                ]
            }
            for rows, name, marker in (
                (self.years, _("Recorded"), {"color": charts.BLUE}),
                (
                    self.forecast,
                    _("Forecast, if nothing is replaced"),
                    {"color": charts.ORANGE, "pattern": HATCHED},
                ),
            )
        ]
        return charts.figure(
            traces,
            charts.axis("", showgrid=False, tickformat="d"),
            charts.axis(_("Damages per km a year")),
            barmode="stack",
        )

    @property
    def season(self) -> dict[str, Any]:
        damages = sum(self.run.digest.months[month - 1] for month in self.run.network.season_months)
        dated = sum(self.run.digest.months)
        return {"share": damages / dated if dated else None, "url": self.journal(season="heating")}

    @property
    def months_chart(self) -> charts.Figure:
        season, names = self.run.network.season_months, [str(name).capitalize() for name in MONTHS_3.values()]
        rows = [
            {
                "month": names[month - 1],
                "damages": damages,
                "cold": month in season,
                "url": self.journal(month=month),
            }
            for month, damages in enumerate(self.run.digest.months, start=1)
        ]
        cold, warm = ([row for row in rows if row["cold"] is wanted] for wanted in (True, False))
        heat = self.run.network.medium == "heat"
        traces = [
            _bars(
                cold,
                "month",
                "damages",
                name=_("Heating season") if heat else _("Cold season"),
                marker={"color": charts.BLUE, "pattern": HATCHED},
            ),
            _bars(warm, "month", "damages", name=_("Rest of the year"), marker={"color": charts.SKY}),
        ]
        x = charts.axis("", showgrid=False, categoryorder="array", categoryarray=names)
        return charts.figure(traces, x, charts.axis(_("Damages")), barmode="stack")

    @property
    def causes(self) -> Rows:
        rows = [
            row | {"name": row["cause"] or _("Not recorded"), "url": self._journal_of("cause", row["cause"])}
            for row in self.run.digest.causes
        ]
        if others := self.total - sum(row["damages"] for row in rows):
            rows.append({"name": _("All other causes"), "damages": others, "url": self.journal()})
        return [row | {"share": row["damages"] / max(self.total, 1)} for row in rows if row["damages"] > 0]

    @property
    def districts(self) -> Rows:
        """The worst ones first. None where no section names a district."""
        stored = self.run.digest.districts
        if not any(row["district"] for row in stored):
            return []
        rows = [
            row
            | {
                "name": row["district"] or _("Not recorded"),
                "rate": row["damages"] / row["km_years"] if row["km_years"] else None,
                "url": self._journal_of("district", row["district"]),
                "due_url": row["district"] and self.priorities(district=row["district"], advised=Advised.NOW),
            }
            for row in stored
        ]
        return sorted(rows, key=lambda row: -(row["rate"] or 0))[:MOST_DISTRICTS]

    @property
    def decades_chart(self) -> charts.Figure:
        decades, traces = self.run.digest.decades, []
        for due in Advised if self.run.advises else ["all"]:
            only = {"advised": due} if self.run.advises else {}
            rows = [
                {
                    "decade": f"{row['decade']}–{row['decade'] % 100 + 9:02}",
                    "km": row[due],
                    "url": self.priorities(
                        commissioned_from=row["decade"], commissioned_to=row["decade"] + 9, **only
                    ),
                }
                for row in decades
            ]
            if any(row["km"] for row in rows):
                kind = ADVISED_CLASSES.get(due, ADVISED_CLASSES[Advised.LATER])
                traces.append(_bars(rows, "decade", "km", name=kind.label, marker={"color": kind.color}))
        x = charts.axis(_("Year laid"), type="category", showgrid=False)
        return charts.figure(
            traces, x, charts.axis(_("Length, km")), barmode="stack", showlegend=self.run.advises
        )

    def _journal_of(self, field: str, value: str) -> str:
        return self.journal(**{field: value}) if value else self.journal(missing=field)


def _bars(rows: Rows, x: str, y: str, **style: Any) -> dict[str, Any]:
    return {
        "type": "bar",
        "x": [row[x] for row in rows],
        "y": [row[y] for row in rows],
        "meta": "links",
        "customdata": [row["url"] for row in rows],
        "hovertext": [f"{row[x]}: {figures.trimmed(row[y], 1)}" for row in rows],
        "hoverinfo": "text",
        **style,
    }
