"""One breaker's card. Its own figures are computed afresh; only its rank waits for the worker."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from decision_support.equipment.conditions import assess
from decision_support.equipment.definitions import model_from
from decision_support.equipment.endurance_figure import endurance_figure
from decision_support.equipment.figures import surface_figure, wear_figure
from decision_support.equipment.fleet import BASIS_COLOURS, wears_in_fleet
from decision_support.equipment.models import Condition
from decision_support.equipment.status import fleet_status
from decision_support.equipment.versions import active_version
from decision_support.equipment.wear import BreakerWear, wear_of
from decision_support.equipment.wording import INPUT_TERMS, OUTPUT_TERMS, warnings_about
from network.breakers.models import Breaker
from network.breakers.tables import LogTable
from network.common.access import Ability, requires
from network.common.snapshot import snapshot
from reliability.fuzzy.inference import infer
from reliability.fuzzy.model import FuzzyModel

LATEST_ENTRIES = 10
_WEAKEST_SHOWN = 0.0005  # anything less reads 0.000


@dataclass(frozen=True)
class FiredRule:
    mechanical: Any
    switching: Any
    conclusion: Any
    weight: float
    strength: float


def fired_rules(model: FuzzyModel, wear: BreakerWear) -> list[FiredRule]:
    """The strongest first."""
    answer = infer(model, np.array([wear.mechanical]), np.array([wear.switching]))
    strengths = answer.strengths[:, :, 0]
    rules = [
        FiredRule(
            INPUT_TERMS[column],
            INPUT_TERMS[row],
            OUTPUT_TERMS[model.conclusions[row, column]],
            float(model.weights[row, column]),
            float(strength),
        )
        for (row, column), strength in np.ndenumerate(strengths)
        if answer.answered[0] and strength >= min(_WEAKEST_SHOWN, strengths.max())
    ]
    return sorted(rules, key=lambda rule: -rule.strength)


@requires(Ability.READ)
def card(request: HttpRequest, pk: int) -> HttpResponse:
    with snapshot():
        breaker = get_object_or_404(Breaker.objects.select_related("type"), pk=pk)
        (wear,) = wear_of(Breaker.objects.filter(pk=pk))
        version = active_version(breaker.type)
        model = model_from(version.definition)
        (condition,) = assess([wear], version)
        latest = list(breaker.log.select_related("breaker__type", "created_by")[:LATEST_ENTRIES])
        context = {
            "status": fleet_status(),
            "breaker": breaker,
            "wear": wear,
            "condition": condition,
            "basis_colour": BASIS_COLOURS[condition.basis],
            "rank": Condition.objects.filter(pk=pk).values_list("rank", flat=True).first(),
            "ranked": Condition.objects.exclude(rank=None).count(),
            "version": version,
            "endurance_figure": endurance_figure(breaker.type, breaker),
            "has_warnings": bool(warnings_about(model)),
            "log": LogTable(latest, exclude=["breaker"], orderable=False, request=request),
        }
        if wear.known:
            context["rules"] = fired_rules(model, wear)
            context["wear_figure"] = wear_figure(wear)
            context["surface_figure"] = surface_figure(model, wears_in_fleet(breaker.type), wear)
        return render(request, "equipment/card.html", context)
