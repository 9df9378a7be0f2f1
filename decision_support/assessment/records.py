"""A network's records as arrays: the step from PostgreSQL to the mathematics."""

import json
import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from django.db.models import QuerySet

from decision_support.assessment.binary_copy import read_numbers
from decision_support.assessment.records_events import EventReader, Events, moment, numbered
from decision_support.assessment.records_evidence import in_metres, middle, read_attributes, surveys_of
from decision_support.assessment.window import window_start
from network.common.snapshot import snapshot
from network.history.sql import ask, where_sql
from network.pipes.models import DiagnosticMethod, Medium, Network, Replacement, Section, TreatmentKind
from reliability.arrays import Floats, Ints, Labels, Values, so_far
from reliability.history import DamageKind, Damages, History, Inserts, Sections, Treatments

NEVER = 9999


@dataclass(frozen=True)
class Lives:
    """The pipes in service at some time, in the order of their codes. The ended lives are in the history."""

    section_ids: Ints
    history: History
    positions: Ints  # among all the loaded sections


@dataclass(frozen=True)
class Records:
    """All that is recorded of some sections, whenever it happened."""

    section_ids: Ints
    sections: Sections  # with the year in which each was first commissioned
    retired: Ints  # the year, or NEVER
    damages: Events  # values: DamageKind; see ``Events.season_known``
    inserts: Events  # values: metres
    replacements: Events
    old_pipes: dict[str, Any]  # for each replacement, the diameter, laying and material that it took out
    surveys: Events  # values: position in DiagnosticMethod, anomalies reported, anomalies confirmed
    treatments: Events  # values: position in TreatmentKind
    attributes: dict[str, Values]  # without those that are switched off
    location: Floats | None
    by_material: bool

    def lives(self, as_of: float, *, hindsight: bool = True) -> Lives:
        """The history up to ``as_of``.

        With ``hindsight``, a pipe that has been replaced since counts as new, and a retired one as ended,
        so that neither is put forward for replacement. Later surveys, treatments and inserts count too.
        Without it nothing later than ``as_of`` is used.
        """
        last_year = math.ceil(as_of)
        lives, section = self._every_life(as_of)
        assert lives.until is not None
        laid = lives.sections.commissioned <= last_year
        if hindsight:
            present = np.isinf(lives.until) & (self.sections.commissioned[section] <= last_year)
        else:
            present = laid & (lives.until > last_year)
            lives = replace(lives.known_at(last_year), as_of=as_of)
        history = replace(
            replace(lives, until=None).take(np.flatnonzero(present)),
            ended=lives.take(np.flatnonzero(laid & ~present)),
        )
        return Lives(self.section_ids[section[present]], history, section[present])

    def _every_life(self, as_of: float) -> tuple[History, Ints]:
        """A row for each life, by section and in the order of time, and the position of its section."""
        real = self.replacements.year >= self.sections.commissioned[self.replacements.section]
        renewals, size = self.replacements.where(real), len(self.sections)
        section = np.repeat(np.arange(size), 1 + np.bincount(renewals.section, minlength=size))
        old = renewals.section + np.arange(len(renewals.day))  # the life that each replacement ended
        columns = {name: column[section] for name, column in vars(self.sections).items()}
        columns["commissioned"][old + 1] = renewals.year
        for name, stated in self.old_pipes.items():
            columns[name] = _with_old_values(columns[name], old, stated[real])

        # A retired pipe is taken to serve half of its last year, and a replaced one all its last month.
        until = np.where(self.retired == NEVER, np.inf, self.retired - 0.5)[section]
        until[old] = np.minimum(until[old], renewals.year - 1 + renewals.month / 12)
        renewed = moment(renewals.section, renewals.day)

        def life_of(events: Events) -> Ints:
            return events.section + np.searchsorted(renewed, moment(events.section, events.earliest_day))

        def by_life(events: Events) -> Events:
            life, year = life_of(events), events.year
            served = (year >= columns["commissioned"][life]) & (year <= np.ceil(until[life]))
            return replace(events, section=life).where(served)

        logged = self.damages.where(self.damages.year <= math.ceil(as_of))
        damages, inserts, treatments = by_life(logged), by_life(self.inserts), by_life(self.treatments)
        # A log may also have damages from before the commissioning: the code outlived an earlier pipe.
        before_first = logged.year < self.sections.commissioned[logged.section]
        of_life = np.bincount(life_of(logged)[~before_first], minlength=len(section)).astype(np.float64)
        earlier = (
            so_far(of_life, section)
            - of_life
            + np.bincount(logged.section[before_first], minlength=size)[section]
        )
        counted = damages.where(damages.year >= columns["observed_from"][damages.section])
        kinds = np.array(TreatmentKind.values)[treatments.values[:, 0].astype(np.int64)]
        history = History(
            as_of,
            Sections(**columns),
            Damages(
                damages.section,
                damages.year,
                damages.values[:, 0].astype(np.int64),
                damages.details["position"],
            ),
            Inserts(inserts.section, inserts.year, inserts.values[:, 0], inserts.details["position"]),
            self.by_material,
            until=until,
            place=self.section_ids[section],
            surveys=surveys_of(by_life(self.surveys), counted),
            treatments=Treatments(treatments.section, treatments.year, kinds),
            attributes={heading: values[section] for heading, values in self.attributes.items()},
            earlier_damages=earlier.astype(np.int64),
            location=None if self.location is None else self.location[section],
        )
        return history, section


def load_records(
    network: Network, only: Collection[int] | None = None, observed_from: int | None = None
) -> Records:
    """The whole network at one moment, or ``only`` the sections with these ids."""
    with snapshot():
        start = observed_from or window_start(network)
        queryset = network.sections.all() if only is None else network.sections.filter(pk__in=only)
        ids, numbers, labels = _read_sections(queryset)
        commissioned, own_start, retired, length, diameter, *place = numbers
        scope = ("network_id = %s", network.pk) if only is None else ("section_id = ANY(%s)", ids.tolist())
        reader = EventReader(scope, ids)
        kind = numbered("kind", {"rupture": DamageKind.RUPTURE, "pinhole": DamageKind.PINHOLE})
        method = numbered("method", {name: index for index, name in enumerate(DiagnosticMethod.values)})
        treatment = numbered("kind", {name: index for index, name in enumerate(TreatmentKind.values)})
        # An insert that mended a damage has the damage's position, which is taken as its middle.
        near_end = "position - CASE WHEN damage_id IS NULL THEN 0 ELSE length / 2 END"
        replacements = reader.read("pipes_replacement", [], id="id")
        return Records(
            section_ids=ids,
            sections=Sections(
                commissioned=commissioned.astype(np.int64),
                observed_from=np.fmax(own_start, start).astype(np.int64),
                length=length,
                diameter=diameter,
                laying=labels["laying"],
                material=labels["material"],
            ),
            retired=np.nan_to_num(retired, nan=NEVER).astype(np.int64),
            damages=reader.read(
                "pipes_damage", [kind], year_only="(date_precision = 'year')::int", position="position"
            ),
            inserts=reader.read("pipes_insertrepair", ["length"], position=near_end),
            replacements=replacements,
            old_pipes=_old_pipes(replacements.details["id"].astype(np.int64).tolist()),
            surveys=reader.read(
                "pipes_diagnostic",
                [method, "anomalies_reported", "anomalies_confirmed"],
                wall_loss="wall_loss",
                id="id",
            ),
            treatments=reader.read("pipes_treatment", [treatment]),
            attributes=read_attributes(queryset, ids.tolist(), network.attributes_off),
            location=in_metres(*place),
            by_material=network.medium != Medium.HEAT,
        )


def _read_sections(sections: QuerySet[Section]) -> tuple[Ints, Floats, dict[str, Labels]]:
    """In the order of their codes: their ids, a row for each number, and their words."""
    where, params = where_sql(sections)
    source = f"FROM pipes_section WHERE {where}"
    # Few pairs of words occur, so each section sends the place of its own.
    pairs = ask(f"SELECT DISTINCT laying, material {source}", params)
    places = json.dumps({f"{laying}/{material}": place for place, (laying, material) in enumerate(pairs)})
    numbers = ["commissioned", "observed_from", "retired", "length", "diameter", middle(0), middle(1)]
    selected = ["id", "%s::jsonb -> (laying || '/' || material)", *numbers]
    found = read_numbers(selected, f"{source} ORDER BY sort_key, id", [places, *params])
    laying, material = zip(*pairs, strict=True) if pairs else ((), ())
    ids, pair = found[:2].astype(np.int64)
    labels = {"laying": np.array(laying, dtype=np.str_)[pair], "material": _one_spelling(material)[pair]}
    return ids, found[2:], labels


def _old_pipes(keys: list[int]) -> dict[str, Any]:
    stored = Replacement.objects.filter(pk__in=keys).order_by()
    rows = {pk: rest for pk, *rest in stored.values_list("pk", "old_diameter", "old_laying", "old_material")}
    diameter, laying, material = zip(*(rows[key] for key in keys), strict=True) if keys else [()] * 3
    return {
        "diameter": np.array(diameter, dtype=np.float64),
        "laying": np.array(laying, dtype=np.str_),
        "material": _one_spelling(material),
    }


def _with_old_values(column: Any, old: Ints, stated: Any) -> Any:
    """What a replacement does not say of the old pipe is taken from the next life."""
    known = np.ones(len(column), dtype=bool)
    known[old] = stated != "" if stated.dtype.kind == "U" else np.isfinite(stated)
    column = column.astype(np.result_type(column, stated))
    column[old] = stated
    sources = np.flatnonzero(known)
    return column[sources[np.searchsorted(sources, np.arange(len(column)))]]


def _one_spelling(materials: Collection[str]) -> Labels:
    """Case and spacing do not make another material."""
    return np.array([" ".join(material.upper().split()) for material in materials], dtype=np.str_)
