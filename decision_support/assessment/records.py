"""A network's records as arrays: the step from PostgreSQL to the mathematics."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.db import connection

from decision_support.assessment.window import window_start
from network.common.snapshot import snapshot
from network.pipes.models import DiagnosticMethod, Medium, Network
from reliability.arrays import Flags, Floats, Ints, Labels
from reliability.history import DamageKind, Damages, History, Inserts, Sections

NEVER = 9999
_CHUNK = 50_000  # rows turned into an array at a time


@dataclass(frozen=True)
class Events:
    section: Ints  # position among the loaded sections
    day: Ints  # since 1 January 1970
    values: Floats  # one row an event; the columns depend on the kind of event

    @property
    def year(self) -> Ints:
        return self.day.astype("datetime64[D]").astype("datetime64[Y]").astype(np.int64) + 1970

    @property
    def month(self) -> Ints:
        return self.day.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64) % 12 + 1

    def where(self, chosen: Flags) -> "Events":
        return Events(self.section[chosen], self.day[chosen], self.values[chosen])


@dataclass(frozen=True)
class Lives:
    """The pipes in service at some time, in the order of their codes."""

    section_ids: Ints
    history: History
    positions: Ints  # among all the loaded sections


@dataclass(frozen=True)
class Records:
    """All that is recorded of some sections, whenever it happened."""

    section_ids: Ints
    sections: Sections  # with the year in which each was first commissioned
    retired: Ints  # the year, or NEVER
    damages: Events  # values: DamageKind
    inserts: Events  # values: metres
    replacements: Events
    surveys: Events  # values: position in DiagnosticMethod, anomalies reported, anomalies confirmed
    by_material: bool

    def lives(self, as_of: float, *, hindsight: bool = True) -> Lives:
        """The history up to ``as_of``.

        With ``hindsight``, a pipe that has been replaced since counts as new, and a retired one is left
        out, so that neither is put forward for replacement. Without it nothing later than ``as_of`` is used.
        """
        last_year = math.ceil(as_of)
        known_to = NEVER - 1 if hindsight else last_year
        renewals = self.replacements.where(self.replacements.year <= known_to)
        commissioned = self.sections.commissioned.copy()
        np.maximum.at(commissioned, renewals.section, renewals.year)
        renewed_on = np.full(len(commissioned), np.iinfo(np.int64).min)
        np.maximum.at(renewed_on, renewals.section, renewals.day)
        in_service = (self.sections.commissioned <= last_year) & (self.retired > known_to)
        position = np.cumsum(in_service) - 1

        def of_present_lives(events: Events) -> Events:
            section, year = events.section, events.year
            present = (events.day > renewed_on[section]) & (year >= commissioned[section])
            return events.where(in_service[section] & present & (year <= last_year))

        damages, inserts = of_present_lives(self.damages), of_present_lives(self.inserts)
        columns = vars(self.sections) | {"commissioned": commissioned}
        history = History(
            as_of,
            Sections(**{name: column[in_service] for name, column in columns.items()}),
            Damages(position[damages.section], damages.year, damages.values[:, 0].astype(np.int64)),
            Inserts(position[inserts.section], inserts.year, inserts.values[:, 0]),
            self.by_material,
        )
        return Lives(self.section_ids[in_service], history, np.flatnonzero(in_service))


def load_records(
    network: Network, only: Collection[int] | None = None, observed_from: int | None = None
) -> Records:
    """The whole network at one moment, or ``only`` the sections with these ids."""
    with snapshot():
        start = observed_from or window_start(network)
        queryset = network.sections.all() if only is None else network.sections.filter(pk__in=only)
        names = ("pk", "commissioned", "observed_from", "retired", "length", "diameter", "laying", "material")
        rows = list(queryset.values_list(*names))
        pk, commissioned, own_start, retired, length, diameter, laying, material = (
            zip(*rows, strict=True) if rows else [()] * len(names)
        )
        ids = np.array(pk, dtype=np.int64)
        scope = ("network_id = %s", network.pk) if only is None else ("section_id = ANY(%s)", ids.tolist())
        kind = _numbered("kind", {"rupture": DamageKind.RUPTURE, "pinhole": DamageKind.PINHOLE})
        method = _numbered("method", {name: index for index, name in enumerate(DiagnosticMethod.values)})
        return Records(
            section_ids=ids,
            sections=Sections(
                commissioned=np.array(commissioned, dtype=np.int64),
                observed_from=np.array([max(year or 0, start) for year in own_start], dtype=np.int64),
                length=np.array(length, dtype=np.float64),
                diameter=np.array(diameter, dtype=np.float64),
                laying=np.array(laying, dtype=np.str_),
                material=_one_spelling(material),
            ),
            retired=np.array([year or NEVER for year in retired], dtype=np.int64),
            damages=_events("pipes_damage", [kind], scope, ids),
            inserts=_events("pipes_insertrepair", ["length"], scope, ids),
            replacements=_events("pipes_replacement", [], scope, ids),
            surveys=_events(
                "pipes_diagnostic", [method, "anomalies_reported", "anomalies_confirmed"], scope, ids
            ),
            by_material=network.medium != Medium.HEAT,
        )


def _numbered(column: str, numbers: dict[str, int]) -> str:
    cases = " ".join(f"WHEN '{name}' THEN {number:d}" for name, number in numbers.items())
    return f"CASE {column} {cases} ELSE 0 END"


def _one_spelling(materials: Collection[str]) -> Labels:
    """Case and spacing do not make another material."""
    return np.array([" ".join(material.upper().split()) for material in materials], dtype=np.str_)


def _events(table: str, columns: list[str], scope: tuple[str, Any], ids: Ints) -> Events:
    """Plain SQL, because half a million rows through the ORM would take most of a run's time."""
    selected = ", ".join(["section_id", "date - DATE '1970-01-01'", *columns])
    chunks = [np.empty((0, 2 + len(columns)))]
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {selected} FROM {table} WHERE {scope[0]}", [scope[1]])
        while rows := cursor.fetchmany(_CHUNK):
            chunks.append(np.array(rows, dtype=np.float64))
    found = np.concatenate(chunks)
    by_id = np.argsort(ids)
    section = by_id[np.searchsorted(ids, found[:, 0].astype(np.int64), sorter=by_id)]
    # In a fixed order, so that sums, and so results, do not depend on where PostgreSQL keeps the rows.
    order = np.lexsort((*found[:, :0:-1].T, section))
    return Events(section[order], found[order, 1].astype(np.int64), found[order, 2:])
