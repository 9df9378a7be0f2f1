"""Results with their geometry: for the map, and as GeoJSON for a GIS."""

import json
from collections.abc import Iterator
from contextlib import suppress

import numpy as np
from django.db.models import Q, QuerySet
from django.http import HttpResponse, QueryDict
from django.utils.translation import gettext as _

from decision_support.assessment.index.arrays import NotStored
from decision_support.assessment.index.reading import Index
from decision_support.assessment.models import Basis, Result, Run
from decision_support.assessment.urgency import (
    Advised,
    advised_conditions,
    class_of,
    due_conditions,
    last_years_of,
)
from decision_support.map_windows import kinds_by_id, network_map
from decision_support.maps import Drawn, MapClass, geometry_text
from decision_support.overview.legend import ADVISED_CLASSES, WORK_CLASSES
from decision_support.planning.progress import Progress
from decision_support.priorities.export import stored_rows
from reliability.arrays import Ints


def priority_map(query: QueryDict, results: QuerySet[Result], run: Run) -> HttpResponse:
    unadvised = _("Not yet recomputed") if run.damages else Basis.NONE.label
    classes = ADVISED_CLASSES | {"": MapClass(unadvised, "#6b7280", 2)}
    position = {advised: index for index, advised in enumerate(classes)}
    first_year, due = run.advised_from, _("%(code)s: replace in %(year)s, priority %(priority)s")

    def tip(code: str, year: int | None, priority: int | None) -> str:
        return (
            due % {"code": code, "year": max(year, first_year), "priority": priority or "—"} if year else code
        )

    def describe(wanted: Q) -> Iterator[Drawn]:
        drawn = results.filter(wanted, section__geometry__isnull=False).values_list(
            "section_id",
            class_of(advised_conditions(first_year)),
            geometry_text("section__geometry"),
            "section__code",
            "advised_year",
            "priority",
        )
        return ((pk, position[advised], tip(*named), shape) for pk, advised, shape, *named in drawn)

    def kinds_of(index: Index) -> Ints:
        if not run.advises:
            return np.full(len(index.ids), position[""])
        years = index.array("advised_year")
        later = sum((years > last).astype(np.int8) for last in last_years_of(first_year))
        return np.where(np.isnan(years), np.int8(position[Advised.NEVER]), later)

    return network_map(query, run, results, list(classes.values()), kinds_of, describe)


def work_map(query: QueryDict, results: QuerySet[Result], run: Run, progress: Progress) -> HttpResponse:
    """What the approved plan has planned, done and late."""
    classes = WORK_CLASSES | {"": MapClass(_("Not in the plan"), "#8a94a3", 1.25)}
    position, planned = (
        {state: index for index, state in enumerate(classes)},
        _("%(code)s: planned for %(year)s"),
    )

    def describe(wanted: Q) -> Iterator[Drawn]:
        drawn = results.filter(wanted, section__geometry__isnull=False)
        for pk, code, shape in drawn.values_list(
            "section_id", "section__code", geometry_text("section__geometry")
        ):
            year, state = progress.sections.get(pk, (None, ""))
            yield pk, position[state], planned % {"code": code, "year": year} if year else code, shape

    def kinds_of(index: Index) -> Ints:
        states = {pk: position[state] for pk, (_year, state) in progress.sections.items()}
        return kinds_by_id(index, states, position[""])

    return network_map(query, run, results, list(classes.values()), kinds_of, describe)


def count_undrawn(run: Run) -> int:
    if index := Index.of(run):
        with suppress(NotStored):
            return int(np.isnan(index.array("section__chords")[0]).sum())
    return run.results.filter(section__geometry__isnull=True).count()


def geojson(results: QuerySet[Result], run: Run) -> str:
    """A section without a geometry is still a feature, so that a GIS can join it by its code."""
    results = results.annotate(
        shape=geometry_text("section__geometry"),
        due=class_of(due_conditions(run.year)),
        advised=class_of(advised_conditions(run.advised_from)),
    )
    features = ",\n".join(
        f'{{"type":"Feature","geometry":{row.pop("shape") or "null"},"properties":'
        + json.dumps(row, ensure_ascii=False)
        + "}"
        for row in stored_rows(results.order_by("rank", "pk"), run, "shape", "due", "advised")
    )
    return f'{{"type":"FeatureCollection","features":[\n{features}\n]}}\n'
