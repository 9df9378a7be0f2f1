"""What change sets did, counted for large ones and spelled out for small ones."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from operator import itemgetter
from uuid import UUID

from django.apps import apps
from django.core.cache import cache
from django.db.models import Count, Model, Value

from network.common.reach import present_reach
from network.history.models import ChangeSet, RemovedRow
from network.history.record import record_models, visible_versions
from network.history.versions import Revision, revisions

SPELLED_OUT = 3  # versions
COUNT_KEPT_ABOVE = 20_000


@dataclass(frozen=True)
class Tally:
    model: type[Model]
    action: str
    count: int

    @property
    def kind(self) -> str:
        return str(self.model._meta.verbose_name_plural)

    @property
    def label(self) -> str:
        return self.model._meta.label_lower


@dataclass
class Summary:
    changes: ChangeSet
    tallies: list[Tally] = field(default_factory=list)
    revisions: list[Revision] = field(default_factory=list)

    @property
    def size(self) -> int:
        return sum(tally.count for tally in self.tallies)


def _tallies(keys: set[UUID]) -> dict[UUID, list[Tally]]:
    """Counting a large import takes long, and it is stored in one transaction, so its count is kept."""
    places = present_reach().places
    seen = "all" if places is None else hash(frozenset(places))
    found = {key: tallies for key in keys if (tallies := cache.get(f"tallies-{key}-{seen}"))}
    counted: dict[UUID, list[Tally]] = {key: [] for key in keys - found.keys()}
    if counted:
        models = record_models()
        first, *others = (
            visible_versions(model)
            .filter(change_set__in=counted)
            .values_list("change_set", "history_type")
            .annotate(model=Value(index), count=Count("*"))
            for index, model in enumerate(models)
        )
        for key, action, index, count in sorted(first.union(*others, all=True), key=itemgetter(2, 1)):
            counted[key].append(Tally(models[index], action, count))
        unversioned = RemovedRow.objects.filter(change_set__in=[key for key in counted if not counted[key]])
        # Dependents go first, so the last row is the one that was asked for.
        for key, label in unversioned.order_by("pk").values_list("change_set", "model"):
            counted[key] = [Tally(apps.get_model(".".join(label.split(".")[:2])), "-", 1)]
    for key, tallies in counted.items():
        if sum(tally.count for tally in tallies) > COUNT_KEPT_ABOVE:
            cache.set(f"tallies-{key}-{seen}", tallies, timeout=24 * 3600)
    return found | counted


def summarise(change_sets: Sequence[ChangeSet]) -> list[Summary]:
    tallies = _tallies({changes.pk for changes in change_sets})
    summaries = {changes.pk: Summary(changes, tallies[changes.pk]) for changes in change_sets}
    small = {key: summary for key, summary in summaries.items() if summary.size <= SPELLED_OUT}
    for model in record_models():
        if any(tally.model is model for summary in small.values() for tally in summary.tallies):
            versions = visible_versions(model).filter(change_set__in=small).order_by("history_date")
            for revision in revisions(model, versions, slice(None)):
                small[revision.version.change_set_id].revisions.append(revision)
    return list(summaries.values())
