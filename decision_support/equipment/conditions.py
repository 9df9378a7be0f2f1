"""From wear and the models in use to the condition of each breaker."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from decision_support.equipment.definitions import model_from
from decision_support.equipment.models import Basis, Condition, ModelVersion, Origin
from decision_support.equipment.versions import activated_versions, starting_version
from decision_support.equipment.wear import BreakerWear, endurance_of, wear_of
from network.breakers.models import Breaker
from reliability.fuzzy.inference import infer


def basis_of(version: ModelVersion) -> Basis:
    if version.origin != Origin.TUNED:
        return Basis.EXPERT_SCORE
    return Basis.SIMULATED if version.simulated else Basis.PROBABILITY


def assess(wears: Sequence[BreakerWear], version: ModelVersion) -> list[Condition]:
    """Unranked and unsaved conditions of breakers of the version's type."""
    mechanical, switching = np.array([(wear.mechanical, wear.switching) for wear in wears]).T
    answers = infer(model_from(version.definition), mechanical, switching)
    endurance = endurance_of(wears[0].breaker.type)
    conditions = []
    for wear, answered, probability in zip(wears, answers.answered, answers.probability, strict=True):
        condition = Condition(breaker=wear.breaker, model_number=version.number, basis=Basis.NO_WEAR)
        if wear.known:
            condition.mechanical_wear, condition.switching_wear = wear.mechanical, wear.switching
            condition.interruptions_left = endurance.interruptions_left(wear.switching)
            condition.basis = basis_of(version) if answered else Basis.NO_RULE
            condition.probability = float(probability) if answered else None
        conditions.append(condition)
    return conditions


def assess_fleet() -> list[Condition]:
    """Every breaker in service. Those with an answer are ranked, the likeliest to fail first."""
    by_type = defaultdict(list)
    for wear in wear_of(Breaker.objects.filter(in_service=True)):
        by_type[wear.breaker.type].append(wear)
    active = {version.type_id: version for version in activated_versions()}
    conditions = [
        condition
        for kind, wears in by_type.items()
        for condition in assess(wears, active.get(kind.pk) or starting_version(kind))
    ]
    answered = [condition for condition in conditions if condition.probability is not None]
    for rank, condition in enumerate(sorted(answered, key=_urgency), start=1):
        condition.rank = rank
    return conditions


def _urgency(condition: Condition) -> tuple[float, float, str]:
    """A model's surface has flats, so equal answers are common. The more worn breaker then goes first."""
    wear = (condition.mechanical_wear or 0) + (condition.switching_wear or 0)
    return -round(condition.probability or 0, 9), -wear, condition.breaker.sort_key
