"""Results with their geometry: for the map, and as GeoJSON for a GIS."""

import json

from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils.translation import gettext as _

from decision_support.assessment.models import Basis, Result, Run
from decision_support.assessment.urgency import advised_conditions, class_of, due_conditions
from decision_support.maps import MapClass, geometry_text, map_response
from decision_support.overview.legend import ADVISED_CLASSES
from decision_support.priorities.export import stored_rows


def priority_map(results: QuerySet[Result], run: Run) -> HttpResponse:
    unadvised = _("Not yet recomputed") if run.damages else Basis.NONE.label
    classes = ADVISED_CLASSES | {"": MapClass(unadvised, "#6b7280", 2)}
    position = {advised: index for index, advised in enumerate(classes)}
    first_year, due = run.advised_from, _("%(code)s: replace in %(year)s, priority %(priority)s")

    def tip(code: str, year: int | None, priority: int | None) -> str:
        return (
            due % {"code": code, "year": max(year, first_year), "priority": priority or "—"} if year else code
        )

    drawn = results.filter(section__geometry__isnull=False).values_list(
        "section_id",
        class_of(advised_conditions(first_year)),
        geometry_text("section__geometry"),
        "section__code",
        "advised_year",
        "priority",
    )
    return map_response(
        list(classes.values()),
        ((pk, position[advised], tip(*named), shape) for pk, advised, shape, *named in drawn),
    )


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
