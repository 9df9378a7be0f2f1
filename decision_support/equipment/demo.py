"""A simulated fleet for the demo. The same seed gives the same breakers; their dates end today."""

from collections.abc import Iterator
from datetime import date, timedelta

import numpy as np
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext_noop

from decision_support.equipment.recomputing import recompute_fleet
from decision_support.equipment.references import stored_references
from decision_support.equipment.tuned_versions import add_tuned_version
from decision_support.equipment.versions import activate, add_clustered_version, starting_version
from decision_support.equipment.wear import endurance_of
from network.breakers.models import Breaker, BreakerType, EntryKind, LogEntry
from network.breakers.published import add_published_types
from network.history.bulk import create_with_history
from network.history.changes import change_set
from network.history.models import Source
from reliability.fuzzy.simulation import simulated_references

SIZE = 90
_YEARS = 8
_SUBSTATIONS = ["North", "Riverside", "Foundry", "Airport", "Old Town", "South"]


def load_demo_fleet() -> None:
    """Store the fleet and a tuned model, unless there are breakers already, and rank it."""
    if not Breaker.objects.exists():
        with transaction.atomic(), change_set(Source.COMMAND, summary=gettext_noop("Simulated data")):
            types = add_published_types(BreakerType)
            _add_fleet(types, np.random.default_rng(7))
            if not types[0].model_versions.exists():
                _add_tuned_model(types[0])
    recompute_fleet()


def _add_fleet(types: list[BreakerType], random: np.random.Generator) -> None:
    today = timezone.localdate()
    breakers = [
        Breaker(
            code=f"SIM-{number + 1:03}",
            type=types[number % len(types)],
            substation=_SUBSTATIONS[number * len(_SUBSTATIONS) // SIZE],
            name=f"F{number % (SIZE // len(_SUBSTATIONS)) + 1}",
            commissioned=int(random.integers(1975, today.year - _YEARS)),
            mechanical_wear=round(random.uniform(0, 0.25), 2),
            switching_wear=round(random.uniform(0, 0.2), 2),
            simulated=True,
        )
        for number in range(SIZE)
    ]
    create_with_history(breakers)
    create_with_history([entry for breaker in breakers for entry in _log(breaker, today, random)])


def _log(breaker: Breaker, today: date, random: np.random.Generator) -> Iterator[LogEntry]:
    """Operations counted twice a year, faults at random, and for some breakers an overhaul."""
    endurance, days = endurance_of(breaker.type), 365 * _YEARS

    def entry(days_ago: int | np.integer, kind: EntryKind, **details: float) -> LogEntry:
        return LogEntry(breaker=breaker, date=today - timedelta(days=int(days_ago)), kind=kind, **details)

    operations = random.uniform(0.03, 0.75) * endurance.operations / (2 * _YEARS)
    for days_ago in range(days, 0, -183):
        yield entry(days_ago, EntryKind.OPERATION, count=1 + int(random.poisson(operations)))
    for _ in range(random.poisson(random.uniform(0.1, 2.2) * endurance.breaking_interruptions)):
        current = round(endurance.breaking_current * random.uniform(0.08, 0.7), 1)
        yield entry(random.integers(1, days), EntryKind.INTERRUPTION, current=current)
    if random.random() < 0.3:
        yield entry(random.integers(200, days), EntryKind.OVERHAUL)


def _add_tuned_model(kind: BreakerType) -> None:
    known = simulated_references(120, seed=7)
    rows = np.column_stack([known.mechanical, known.switching, known.probability]).round(4).tolist()
    references = stored_references("simulated references", rows) | {"simulated": True}
    activate(add_tuned_version(add_clustered_version(starting_version(kind)), references))
