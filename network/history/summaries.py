"""What change sets did, counted for large ones and spelled out for small ones."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from django.db.models import Count, Value

from network.history.models import ChangeSet
from network.history.record import Record, past_versions, record_models
from network.history.versions import Revision, revisions

SPELLED_OUT = 3  # versions


@dataclass(frozen=True)
class Tally:
    model: type[Record]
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


def summarise(change_sets: Sequence[ChangeSet]) -> list[Summary]:
    summaries = {changes.pk: Summary(changes) for changes in change_sets}
    if not summaries:
        return []
    models = record_models()
    first, *others = (
        past_versions(model)
        .filter(change_set__in=summaries)
        .values_list("change_set", "history_type")
        .annotate(model=Value(index), count=Count("*"))
        for index, model in enumerate(models)
    )
    for key, action, index, count in sorted(first.union(*others, all=True), key=lambda row: (row[2], row[1])):
        summaries[key].tallies.append(Tally(models[index], action, count))
    small = {key: summary for key, summary in summaries.items() if summary.size <= SPELLED_OUT}
    for model in models:
        if any(tally.model is model for summary in small.values() for tally in summary.tallies):
            versions = past_versions(model).filter(change_set__in=small).order_by("history_date")
            for revision in revisions(model, versions, slice(None)):
                small[revision.version.change_set_id].revisions.append(revision)
    return list(summaries.values())
