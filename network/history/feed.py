"""The order in which changes became visible, for systems that follow them.

A number taken at the time of a write is no use for this: a slow transaction commits an early number after a
reader has passed it. So a change set is numbered only once it has committed, by whoever next asks. One that
is written to again loses its number, and comes round once more.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.db.models import Max, Q

from network.common.reach import InPlaces, Place
from network.common.snapshot import snapshot
from network.history.models import ChangeSet, Feed
from network.history.record import Record, visible_versions
from network.history.sql import execute

_NUMBER = """
UPDATE history_changeset SET position = %s + fresh.number FROM (
    SELECT id, row_number() OVER (ORDER BY at) AS number
    FROM (SELECT id, at FROM history_changeset WHERE position IS NULL FOR NO KEY UPDATE SKIP LOCKED) free
) fresh WHERE history_changeset.id = fresh.id
"""
CHANGE_SETS_AT_ONCE = 5000
PAST_ALL = "~"  # sorts after every collection's key


@dataclass(frozen=True, order=True)
class Mark:
    """A place in the feed: a change set, one of its collections, and a version in that."""

    position: int = 0
    key: str = PAST_ALL
    version: int = 0


@dataclass(frozen=True)
class Touch:
    mark: Mark
    collection: str
    id: int


@transaction.atomic
def up_to_date_feed() -> Feed:
    feed, new = Feed.objects.select_for_update().get_or_create(pk=1)
    if new:
        feed.last = ChangeSet.objects.aggregate(last=Max("position", default=0))["last"]
    if (numbered := execute(_NUMBER, [feed.last])) or new:
        feed.last += numbered
        feed.save()
    return feed


def _depth(model: Any, behind: tuple[Any, ...] = ()) -> int:
    parents = {field.related_model for field in model._meta.fields if field.is_relation} - {model, *behind}
    return max((1 + _depth(x, (model, *behind)) for x in parents if issubclass(x, Record)), default=0)


@snapshot()
def touches_after(
    mark: Mark,
    last: int,
    collections: Mapping[str, type[Record]],
    networks: Collection[Place] | None,
    most: int,
) -> tuple[list[Touch], Mark]:
    """The next versions, parents before their children, and the mark to go on from."""
    end = min(last, mark.position + CHANGE_SETS_AT_ONCE)
    found = []
    for name, model in collections.items():
        key = f"{_depth(model)}{name}"
        later = Q(change_set__position__gt=mark.position)
        if key >= mark.key:
            later |= Q(change_set__position=mark.position, pk__gt=mark.version if key == mark.key else 0)
        versions = visible_versions(model).filter(later, change_set__position__range=(mark.position, end))
        if networks is not None:
            versions = versions.filter(InPlaces(versions.model, networks))
        rows = versions.order_by("change_set__position", "pk").values_list("change_set__position", "pk", "id")
        found += [Touch(Mark(position, key, pk), name, record) for position, pk, record in rows[: most + 1]]
    found.sort(key=lambda touch: touch.mark)
    return (found[:most], found[most - 1].mark) if len(found) > most else (found, Mark(end))
