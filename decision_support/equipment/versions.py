"""Finding, adding and activating the versions of a type's model."""

from dataclasses import replace
from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from decision_support.equipment.definitions import definition_of, model_from
from decision_support.equipment.models import ModelVersion, Origin
from decision_support.equipment.wear import wear_of
from decision_support.equipment.wording import VARIABLES
from network.breakers.models import BreakerType
from reliability.fuzzy.clustering import FEWEST_VALUES, TooFewValues, clustered_terms
from reliability.fuzzy.model import FuzzyModel, starting_model


def starting_version(kind: BreakerType) -> ModelVersion:
    """Not stored: what a type uses until someone gives it another."""
    return ModelVersion(
        type=kind, number=0, origin=Origin.STARTING, definition=definition_of(starting_model())
    )


def versions_of(*types: BreakerType) -> list[ModelVersion]:
    """By type, the newest first, down to the starting model."""
    rows = (
        ModelVersion.objects.filter(type__in=types).defer("references").select_related("type", "created_by")
    )
    stored = list(rows)
    started = {version.type_id for version in stored if version.number == 0}
    unstored = [starting_version(kind) for kind in types if kind.pk not in started]
    return sorted(stored + unstored, key=lambda version: (version.type.name, -version.number))


def version_numbered(kind: BreakerType, number: int) -> ModelVersion | None:
    return kind.model_versions.filter(number=number).first() or (None if number else starting_version(kind))


def activated_versions() -> QuerySet[ModelVersion]:
    """The version in use of each type that has ever had one activated."""
    latest_first = ModelVersion.objects.exclude(activated_at=None).order_by("type_id", "-activated_at")
    return latest_first.distinct("type_id").defer("references")


def active_version(kind: BreakerType) -> ModelVersion:
    return activated_versions().filter(type=kind).first() or starting_version(kind)


def add_version(kind: BreakerType, model: FuzzyModel, origin: Origin, **details: Any) -> ModelVersion:
    """Store a version under the next number. It is not used until it is activated."""
    with transaction.atomic():
        _take_turn(kind)
        return ModelVersion.objects.create(
            type=kind,
            number=versions_of(kind)[0].number + 1,
            origin=origin,
            definition=definition_of(model),
            **details,
        )


def activate(version: ModelVersion) -> ModelVersion:
    with transaction.atomic():
        _take_turn(version.type)
        chosen = version.type.model_versions.filter(number=version.number).first() or version
        chosen.activated_at = timezone.now()
        chosen.save()
    return chosen


def _take_turn(kind: BreakerType) -> None:
    """Wait for others who are changing this type's versions."""
    BreakerType.objects.select_for_update(no_key=True).get(pk=kind.pk)


def add_clustered_version(base: ModelVersion) -> ModelVersion:
    """``base`` with input terms from the fleet, and weights of 1: the old ones fitted the old terms."""
    wears = [wear for wear in wear_of(base.type.breakers.filter(in_service=True)) if wear.known]
    terms: dict[str, Any] = {}
    for name in ("mechanical", "switching"):
        try:
            terms[name] = clustered_terms(np.array([getattr(wear, name) for wear in wears]))
        except TooFewValues as few:
            message = _(
                "%(variable)s: clustering needs at least %(needed)s different values among this type's "
                "breakers in service, and they have %(found)s."
            )
            facts = {"variable": VARIABLES[name], "needed": FEWEST_VALUES, "found": few.found}
            raise ValidationError(message % facts) from None
    model = model_from(base.definition)
    model = replace(model, **terms, weights=np.sign(model.weights))
    simulated = any(wear.breaker.simulated for wear in wears)
    return add_version(base.type, model, Origin.CLUSTERED, based_on=base.number, simulated=simulated)
