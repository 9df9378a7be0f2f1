"""Keeping a person or a token to their own networks.

A request reaches the networks in which its user has the ability that its view requires. ``WithinReach``
managers leave the others' rows out, so a view that forgets to ask finds nothing. A job reaches what
the person who started it may read. Recomputing and commands reach everything.
"""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar

from django.core.exceptions import FullResultSet, PermissionDenied
from django.db import models

M = TypeVar("M", bound=models.Model)

#: A network's id, or None for what belongs to no network, such as the breakers.
Place = int | None

ANYWHERE: Any = object()
NETWORK = "pipes.network"


@dataclass
class Reach:
    """What the present request is about."""

    user: Any = None
    needed: str = "read"
    focus: Place = ANYWHERE

    @property
    def places(self) -> set[Place] | None:
        """None for someone who is not limited."""
        return places_of(self.user, self.needed)


_reach: ContextVar[Reach | None] = ContextVar("reach", default=None)


def places_of(user: Any, ability: str) -> set[Place] | None:
    limits = getattr(user, "limits", None)
    return None if limits is None else {place for place, held in limits.items() if ability in held}


def present_reach() -> Reach:
    return _reach.get() or Reach()


@contextmanager
def reaching(reach: Reach) -> Iterator[None]:
    token = _reach.set(reach)
    try:
        yield
    finally:
        _reach.reset(token)


def focus_on(place: Place) -> None:
    """Say which network the request is about. From here on, the user has their role in that one."""
    present_reach().focus = place


def is_network(model: type[models.Model]) -> bool:
    return model._meta.label_lower == NETWORK


@cache
def _path(model: Any, behind: tuple[Any, ...] = ()) -> tuple[Any, ...]:
    """The shortest chain of fields from a row to its network's id; empty if it has no network."""
    if is_network(model):
        return (model._meta.pk,)
    fields = model._meta.concrete_fields
    if own := [field for field in fields if field.attname == "network_id"]:
        return (own[0],)
    paths = [
        (field, *rest)
        for field in fields
        if field.is_relation and not field.null and field.related_model not in (model, *behind)
        if (rest := _path(field.related_model, (model, *behind)))
    ]
    return min(paths, key=len, default=())


def network_of(row: Any) -> Place:
    if not (path := _path(row._meta.concrete_model)):
        return None
    for link in path[:-1]:
        if (row := getattr(row, link.name, None)) is None:
            return None
    return getattr(row, path[-1].attname)


class InPlaces(models.Lookup):
    """Rows, or past versions, of these networks. With none named, of those that the request reaches.

    That is decided when the query runs, so it also holds for a queryset that a class made on import.
    """

    prepare_rhs = False

    def __init__(self, model: Any, places: Collection[Place] | None = None) -> None:
        self.model, self.places = model, places
        plain = next(field for field in model._meta.concrete_fields if field.column)
        super().__init__(models.F(plain.attname), True)

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, list[Any]]:
        reach = present_reach()
        places = reach.places if self.places is None else self.places
        if places is None:
            raise FullResultSet
        live = getattr(self.model, "instance_type", self.model)
        if not (path := _path(live)):
            if None in places:
                raise FullResultSet
            return "false", []
        quoted, (*links, last) = connection.ops.quote_name, path
        tables = [compiler.quote_name_unless_alias(self.lhs.alias)]
        for link in links:
            target = link.related_model
            # The parent of a past version may be gone.
            versions = getattr(getattr(target, "history", None), "model", target)
            tables.append(quoted((target if live is self.model else versions)._meta.db_table))
        column = f"{tables[-1]}.{quoted(last.column)}"
        sql, params = f"{column} = ANY(%s::bigint[])", [[place for place in places if place is not None]]
        # Such a row may have lost its network, or hold a file about any network, so it is its author's alone.
        authors = [field for field in last.model._meta.fields if field.name in ("created_by", "user")]
        if last.null and authors and None in places:
            sql = f"({sql} OR {column} IS NULL AND {tables[-1]}.{quoted(authors[0].column)} = %s)"
            params.append(getattr(reach.user, "pk", None))  # type: ignore[arg-type]
        for link, child, parent in reversed(list(zip(links, tables, tables[1:], strict=False))):
            key = quoted(link.target_field.column)
            sql = f"{child}.{quoted(link.column)} IN (SELECT {parent}.{key} FROM {parent} WHERE {sql})"
        return sql, params


def within_reach(rows: "models.QuerySet[M]") -> "models.QuerySet[M]":
    return rows.filter(InPlaces(rows.model))


class WithinReach(models.Manager[M]):
    """The ``objects`` of a model that belongs to a network."""

    def get_queryset(self) -> "models.QuerySet[M]":
        return within_reach(super().get_queryset())


def check_within_reach(row: models.Model) -> None:
    """Before a write. Someone who is kept to some networks cannot add another."""
    if (places := present_reach().places) is None:
        return
    if (is_network(type(row)) and row._state.adding) or network_of(row) not in places:
        raise PermissionDenied
