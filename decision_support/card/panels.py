"""What each panel of the card shows.

The figures come from the run's stored fits and the section's records as they are now. So a new
damage shows at once, even while no worker runs; only the rank waits for the network's refit.
"""

import math
from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from decision_support.assessment.appraisal import Appraisal, appraise
from decision_support.assessment.models import Method
from decision_support.assessment.status import Status, result_of, status_of
from decision_support.assessment.terms import terms_of
from decision_support.card.cost_evidence import option_rows, yearly_cost_chart
from decision_support.card.curve_evidence import SERIES, series_plots
from decision_support.card.donor_evidence import donor_evidence
from decision_support.card.estimators import estimators_compared
from decision_support.card.reasons import pooled_drivers, published_reasons
from decision_support.card.timeline import timeline
from decision_support.card.verdict import Verdict, decision
from network.pipes.models import Section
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

    @property
    def context(self) -> Context:
        section, status = self.section, self.status
        return {"section": section, "network": section.network, "status": status, "run": status.run}


def summary(card: Card) -> Context:
    if not (appraisal := card.appraisal):
        return {}
    verdicts = {method: Verdict.of(appraisal.by(method)) for method in Method}
    verdict, history = verdicts[Method(appraisal.method)], appraisal.history
    action, why = decision(verdict, card.section.network.currency)
    result = result_of(card.status.run, card.section)
    return {
        "verdict": verdict,
        "verdicts": list(verdicts.values()),
        "action": action,
        "why": why,
        "rank": result.rank if result else None,
        "age": history.age.item(),
        "laid": history.sections.commissioned.item(),
        "drivers": pooled_drivers(appraisal),
        "pooled": verdicts[Method.POOLED],
        "average_damages": appraisal.pooled.drivers.average.item(),
        "published_reasons": published_reasons(appraisal),
        "late_start": appraisal.published.late_start.item(),
        "start_age": history.start_age.item(),
    }


def evidence(card: Card) -> Context:
    if not (appraisal := card.appraisal):
        return {}
    damages, *others = series_plots(appraisal)
    return {
        "verdict": Verdict.of(appraisal),
        "least_yearly_cost": appraisal.optimum.yearly_cost.item(),
        "cost_chart": yearly_cost_chart(appraisal, card.section.network),
        "options": option_rows(appraisal),
        "horizon": appraisal.diagnostics.horizon,
        "damages": damages,
        "other_series": others,
        "donors": donor_evidence(appraisal),
        "start_age": appraisal.history.start_age.item(),
    }


def history(card: Card) -> Context:
    return {"timeline": timeline(card.section, card.status.run, card.user)}


def parameters(card: Card) -> Context:
    if not (appraisal := card.appraisal):
        return {}
    by_method = [appraisal.by(method).curves for method in Method]
    curves = {title: [_curve(getattr(one, name)) for one in by_method] for name, title in SERIES.items()}
    terms = terms_of(card.section.network)
    prices = {terms.price(name): amount.item() for name, amount in asdict(appraisal.prices).items()}
    return {
        "compared": estimators_compared(appraisal),
        "methods": Method.labels,
        "curves": curves,
        "prices": prices,
        "priced_as": None if card.section.diameter else appraisal.assumptions.usual_diameter,
    }


def _curve(curves: Curves) -> Curve | None:
    """None for a series that never occurs."""
    return Curve(curves.b.item(), curves.c.item()) if math.isfinite(curves.b.item()) else None


PANELS: dict[str, Callable[[Card], Context]] = {
    "summary": summary,
    "evidence": evidence,
    "history": history,
    "parameters": parameters,
}
