"""What each panel of the card shows.

The figures come from the run's stored fits and the section's records as they are now. So a new
damage shows at once, even while no worker runs; only the priority waits for the network's refit.
"""

import math
from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from decision_support.assessment.appraisal import Appraisal, appraise
from decision_support.assessment.models import Method
from decision_support.assessment.status import Status, result_of, status_of
from decision_support.assessment.terms import terms_of
from decision_support.card.along import Along, along, offer
from decision_support.card.cost_evidence import keep_or_replace_chart, option_rows, yearly_cost_chart
from decision_support.card.curve_evidence import SERIES, series_plots
from decision_support.card.donor_evidence import donor_evidence
from decision_support.card.estimators import estimators_compared
from decision_support.card.reasons import attributes_shown, explanation
from decision_support.card.surveys import survey_steps
from decision_support.card.timeline import timeline
from decision_support.card.treatments import treatment_rows
from decision_support.card.verdict import Verdict
from decision_support.card.wording import decision, firmness
from decision_support.groups.overview import group_name, group_url
from network.pipes.models import Section
from reliability.costs.worth import SURVEY_YEARS, TREATMENT_YEARS
from reliability.curves import Curves
from reliability.estimators.single import Curve

Context = dict[str, Any]


@dataclass(frozen=True)
class Card:
    section: Section
    user: Any

    @cached_property
    def status(self) -> Status:
        return status_of(self.section.network)

    @cached_property
    def appraisal(self) -> Appraisal | None:
        return appraise(self.status.run, [self.section.pk]) if self.status.run else None

    @cached_property
    def verdict(self) -> Verdict:
        assert self.appraisal
        return Verdict.of(self.appraisal)

    @cached_property
    def along(self) -> Along | None:
        return along(self.section)

    @property
    def context(self) -> Context:
        section, status = self.section, self.status
        return {"section": section, "network": section.network, "status": status, "run": status.run}


def summary(card: Card) -> Context:
    facts = {
        "attributes": sorted(attributes_shown(card.section).items(), key=lambda pair: pair[0].casefold())
    }
    if not (appraisal := card.appraisal):
        return facts
    surveys = survey_steps(appraisal, card.section)
    settling = [row for row in option_rows(appraisal) if row.settles_it]
    verdict, history = card.verdict, appraisal.history
    action, why = decision(verdict, card.section.network.currency)
    result = result_of(card.status.run, card.section)
    stretch = card.along.stretch if card.along else None
    return (
        facts
        | _treatments(appraisal)
        | {
            "verdict": verdict,
            "surveys": surveys,
            "survey_first": max(
                settling, key=lambda row: row.findings_worth - row.survey_price, default=None
            ),
            "surveys_ignored": all(step.before == step.after for step in surveys),
            "action": action,
            "why": why,
            "priority": result.priority if result else None,
            "age": history.age.item(),
            "laid": history.sections.commissioned.item(),
            "firmness": firmness(appraisal),
            "explanation": explanation(appraisal, card.section),
            "along": card.along,
            "offer": offer(appraisal, stretch) if stretch else None,
        }
    )


def options(card: Card) -> Context:
    if not (appraisal := card.appraisal):
        return {}
    return _treatments(appraisal) | {
        "verdict": card.verdict,
        "chart": keep_or_replace_chart(appraisal, card.verdict, card.section.network),
        "options": option_rows(appraisal),
        "survey_years": SURVEY_YEARS,
        "horizon": appraisal.diagnostics.horizon,
    }


def _treatments(appraisal: Appraisal) -> Context:
    rows = treatment_rows(appraisal)
    best = rows[0] if rows and rows[0].saving > 0 else None
    return {"treatments": rows, "treatment": best, "treatment_years": TREATMENT_YEARS}


def evidence(card: Card) -> Context:
    if not (appraisal := card.appraisal):
        return {}
    damages, *others = series_plots(appraisal)
    by_method = [appraisal.by(method) for method in appraisal.fits]
    (group,) = appraisal.fits.published.grouping(appraisal.history.sections).groups
    return {
        "verdict": card.verdict,
        "verdicts": [Verdict.of(one) for one in by_method],
        "other_explanations": {
            Method(one.method).label: explanation(one, card.section)
            for one in by_method
            if one is not appraisal
        },
        "group_name": group_name(group, appraisal.history.by_material),
        "group_url": group_url(card.section.network_id, group),
        "least_yearly_cost": appraisal.optimum.yearly_cost.item(),
        "cost_chart": yearly_cost_chart(appraisal, card.section.network),
        "damages": damages,
        "other_series": others,
        "donors": donor_evidence(appraisal),
        "start_age": appraisal.history.start_age.item(),
    }


def history(card: Card) -> Context:
    return {"timeline": timeline(card.section, card.status.run, card.user), "along": card.along}


def parameters(card: Card) -> Context:
    if not (appraisal := card.appraisal):
        return {}
    by_method = [appraisal.by(method).curves for method in appraisal.fits]
    curves = {title: [_curve(getattr(one, name)) for one in by_method] for name, title in SERIES.items()}
    terms = terms_of(card.section.network)
    amounts = {name: np.asarray(amount).item() for name, amount in asdict(appraisal.prices).items()}
    prices = {terms.price(name): value for name, value in amounts.items() if value or name != "lost_supply"}
    return {
        "compared": estimators_compared(appraisal),
        "methods": [Method(method).label for method in appraisal.fits],
        "curves": curves,
        "prices": prices,
        "priced_as": None if card.section.diameter else appraisal.assumptions.usual_diameter,
    }


def _curve(curves: Curves) -> Curve | None:
    """None for a series that never occurs."""
    return Curve(curves.b.item(), curves.c.item()) if math.isfinite(curves.b.item()) else None


PANELS: dict[str, Callable[[Card], Context]] = {
    "summary": summary,
    "options": options,
    "evidence": evidence,
    "history": history,
    "parameters": parameters,
}
