"""A network's sections, nodes and valves as arrays, with the outages that follow from them."""

import io
from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from decision_support.assessment.models import Run
from decision_support.supply.models import RunGraph
from reliability.arrays import Flags, Floats, Ints, Labels
from reliability.supply.joining import NOWHERE
from reliability.supply.layout import Layout
from reliability.supply.losses import Losses, losses_of
from reliability.supply.outages import Outages, find_outages


@dataclass(frozen=True)
class Graph:
    """Sections, valves, sources and consumers each come in the order of their codes."""

    layout: Layout
    section_ids: Ints  # those in service today
    length: Floats
    diameter: Floats
    laid: Ints  # the year of the present pipe
    single: Flags  # marked as the supply or the return pipe
    given: Floats  # the register's own load_cut
    hours: Floats  # to restore
    valve_ids: Ints
    source_ids: Ints
    consumer_ids: Ints
    load: Floats  # NaN where it is not on record
    category: Ints
    prices: Floats  # by category
    node_points: Floats  # longitude and latitude, or NaN
    # What was left out or looks wrong, for the check.
    stray_valve_ids: Ints
    lone_returns: Flags
    near_ends: Ints  # pairs of 2 · section + side
    near_gaps: Floats
    alike_names: Labels  # pairs

    @cached_property
    def outages(self) -> Outages:
        return find_outages(self.layout)

    @cached_property
    def known_load(self) -> Floats:
        return np.nan_to_num(self.load)

    @cached_property
    def losses(self) -> Losses:
        return losses_of(self.outages, self.known_load, self.category, self.given, self.diameter, self.prices)

    @cached_property
    def cost(self) -> Floats:
        """Of the supply that is lost to one damage that breaks in service."""
        return self.losses.hourly_cost * self.hours

    def positions(self, section_ids: Ints | Sequence[int]) -> Ints:
        """NOWHERE for a section that is not in the graph."""
        return positions_in(self.section_ids, section_ids)

    def to_bytes(self) -> bytes:
        arrays = {field.name: getattr(self, field.name) for field in fields(self) if field.name != "layout"}
        arrays |= {field.name: getattr(self.layout, field.name) for field in fields(Layout)}
        np.savez_compressed(out := io.BytesIO(), **arrays)
        return out.getvalue()

    @classmethod
    def from_bytes(cls, stored: bytes) -> "Graph":
        with np.load(io.BytesIO(stored)) as file:
            arrays: dict[str, Any] = {name: x if (x := file[name]).ndim else x.item() for name in file.files}
        return cls(Layout(**{field.name: arrays.pop(field.name) for field in fields(Layout)}), **arrays)


def positions_in(ids: Ints, wanted: Ints | Sequence[int]) -> Ints:
    wanted = np.asarray(wanted, dtype=np.int64)
    if len(wanted) == 1:
        return np.append(np.flatnonzero(ids == wanted[0]), NOWHERE)[:1]
    order = np.append(np.argsort(ids), NOWHERE)
    found = order[np.searchsorted(ids[order[:-1]], wanted)]
    return np.where(np.append(ids, NOWHERE)[found] == wanted, found, NOWHERE)


def taken(values: Floats, positions: Ints, otherwise: float) -> Floats:
    return np.append(values, otherwise)[positions]


def graph_of(run: Run | None) -> Graph | None:
    """None where the network had no sources, consumers or given loads."""
    return _stored_graph(run.pk, run.computed_at) if run else None


@lru_cache(maxsize=4)
def _stored_graph(run_id: int, computed_at: object) -> Graph | None:
    """The time is in the key because a restored database may use a run's number again."""
    stored = RunGraph.objects.filter(run=run_id).values_list("arrays", flat=True).first()
    return Graph.from_bytes(bytes(stored)) if stored else None
