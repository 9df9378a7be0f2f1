"""The yearly cost of keeping or replacing a section, and the diagnostic options compared."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from decision_support import charts
from decision_support.assessment.appraisal import Appraisal
from decision_support.assessment.terms import Terms, terms_of
from decision_support.card.marks import INTERVAL, age_marks
from decision_support.card.verdict import Verdict
from network.common.figures import currency_sign, percent
from network.pipes.models import DiagnosticMethod, Network
from reliability.costs import HORIZON, CostPart, DiagnosticOption


def _part_styles(terms: Terms) -> dict[CostPart, tuple[str, str]]:
    return {
        CostPart.DIAGNOSTICS: (str(terms.routine), charts.GREY),
        CostPart.REPAIRS: (_("Repairs"), charts.ORANGE),
        CostPart.WINTER: (str(terms.missed), charts.RED),
        CostPart.TEST_PITS: (_("Test pits"), charts.PURPLE),
        CostPart.INSERTS: (_("Insert repairs"), charts.GREEN),
        CostPart.REPLACEMENT: (_("Replacement, spread over the life"), charts.SKY),
    }


def keep_or_replace_chart(appraisal: Appraisal, verdict: Verdict, network: Network) -> charts.Figure:
    """The two costs whose crossing is the advised year."""
    last = verdict.latest_year or verdict.advised_year or verdict.first_year + 30
    years = np.arange(verdict.first_year, last + 15)
    keeping, new = appraisal.advice.running(len(years))[:, 0], verdict.successor_cost
    line = {"x": years, "mode": "lines", "hovertemplate": "%{y:,.3r}"}
    traces = [
        line | {"y": keeping, "name": _("Keeping this pipe"), "line": {"color": charts.RED, "width": 2.5}},
        line
        | {"y": np.full(len(years), new), "name": _("A typical new pipe at its best")}
        | {"line": {"color": charts.BLUE, "dash": "dot"}},
    ]
    if verdict.advised_year:
        spot = {"x": [verdict.advised_year], "y": [keeping[verdict.remaining_life]], "hoverinfo": "skip"}
        marker = {"color": charts.INK, "size": 10}
        traces.append(spot | {"mode": "markers", "marker": marker, "name": _("Advised year")})
    shapes = []
    if verdict.likely_years and verdict.earliest_year and verdict.earliest_year < years[-1]:
        span = {"x0": verdict.earliest_year, "x1": min(verdict.latest_year or years[-1], years[-1])}
        name = _("%(share)s interval") % {"share": percent(0.8)}
        fill = {"type": "rect", "fillcolor": INTERVAL, "line": {"width": 0}, "showlegend": True}
        shapes.append(span | fill | {"yref": "paper", "y0": 0, "y1": 1, "name": name})
    return charts.figure(
        traces,
        charts.axis(_("Year"), tickformat="d"),
        _money_axis(network, 1.1 * max(keeping.max(), new)),
        hovermode="x unified",
        shapes=shapes,
    )


def _money_axis(network: Network, top: float) -> dict[str, Any]:
    title = _("%(currency)s a year") % {"currency": charts.text(currency_sign(network.currency))}
    return charts.axis(title, range=[0, top], tickformat=",~r")


def yearly_cost_chart(appraisal: Appraisal, network: Network) -> charts.Figure:
    costs, rate = appraisal.life_costs, appraisal.assumptions.discount_rate
    now, least = appraisal.history.age.item(), appraisal.optimum.yearly_cost.item()
    last = max(min(1.7 * appraisal.optimum.age.item(), HORIZON), 1.15 * now, 5.0)
    ages = np.linspace(last / 100, last, 100)
    parts = costs.yearly_parts(ages, rate)
    top = 2.2 * least
    if appraisal.omega.item() < 1:
        top = max(top, 1.3 * least / appraisal.omega.item())
    successor = appraisal.successor_optimum.yearly_cost.item()
    line = {"x": ages, "mode": "lines", "hovertemplate": "%{y:,.3r}"}
    traces = [
        line
        | {"y": parts[part], "name": name, "stackgroup": "parts", "fillcolor": colour + "99"}
        | {"line": {"width": 0, "color": colour}}
        for part, (name, colour) in _part_styles(terms_of(network)).items()
        if parts[part].any()
    ]
    traces += [
        line
        | {"y": sum(parts.values()), "name": _("Total, Sy"), "line": {"color": charts.INK, "width": 2.5}},
        line
        | {"y": np.full(len(ages), successor), "name": _("A typical new pipe at its best")}
        | {"line": {"color": charts.BLUE, "dash": "dot"}},
    ]
    return charts.figure(
        traces,
        charts.axis(_("Age at replacement, years"), range=[0, last], hoverformat=".0f"),
        _money_axis(network, top),
        hovermode="x unified",
        **age_marks(appraisal, 0, last),
    )


@dataclass(frozen=True)
class OptionRow:
    method: DiagnosticMethod
    option: DiagnosticOption
    own_period: float
    common_horizon: float
    recommended: bool
    published_choice: bool
    rests_on: int | None  # how many recorded damages gave its error rates; None: they are as entered
    offered: bool
    least_diameter: float | None
    survey_price: float
    findings_worth: float  # to the decision to replace

    @property
    def settles_it(self) -> bool:
        """One survey would pay for itself by what it could change, even if it prevented no damage."""
        return self.findings_worth > self.survey_price


def option_rows(appraisal: Appraisal) -> list[OptionRow]:
    compared, assumptions = appraisal.diagnostics, appraisal.assumptions
    return [
        OptionRow(
            DiagnosticMethod(method),
            option,
            compared.own_period[index].item(),
            compared.common_horizon[index].item(),
            index == compared.recommended.item(),
            index == compared.published_choice.item(),
            assumptions.rates_rest_on.get(method),
            offered=appraisal.offered[index].item(),
            least_diameter=assumptions.min_diameters.get(method),
            survey_price=(option.survey * appraisal.history.sections.length).item(),
            findings_worth=appraisal.survey_values[index].item(),
        )
        for index, (method, option) in enumerate(assumptions.options.items())
    ]
