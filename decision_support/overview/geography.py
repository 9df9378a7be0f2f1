"""Results with their geometry: for the map, and as GeoJSON for a GIS."""

import json
from typing import Any

from django.db.models import Case, QuerySet, Value, When
from django.http import HttpResponse
from django.utils.translation import gettext as _

from decision_support.assessment.models import Basis, Result, Run
from decision_support.assessment.urgency import due_conditions
from decision_support.maps import MapClass, geometry_text, map_response
from decision_support.overview.legend import DUE_CLASSES
from decision_support.priorities.export import COLUMNS, PATHS


def _with_urgency(results: QuerySet[Result], run: Run) -> QuerySet[Any]:
    cases = [When(rule, then=Value(due)) for due, rule in due_conditions(run.year).items()]
    return results.annotate(due=Case(*cases, default=Value("")), shape=geometry_text("section__geometry"))


def priority_map(results: QuerySet[Result], run: Run) -> HttpResponse:
    classes = DUE_CLASSES | {"": MapClass(Basis.NONE.label, "#6b7280", 2)}
    position, ranked = {due: index for index, due in enumerate(classes)}, _("%(code)s, rank %(rank)s")
    drawn = _with_urgency(results, run).filter(section__geometry__isnull=False)
    return map_response(
        list(classes.values()),
        (
            (pk, position[due], ranked % {"code": code, "rank": rank} if rank else code, shape)
            for pk, due, code, rank, shape in drawn.values_list(
                "section_id", "due", "section__code", "rank", "shape"
            )
        ),
    )


def geojson(results: QuerySet[Result], run: Run) -> str:
    """A section without a geometry is still a feature, so that a GIS can join it by its code."""
    rows = _with_urgency(results, run).order_by("rank", "pk").values_list("shape", "due", *PATHS)
    features = ",\n".join(
        f'{{"type":"Feature","geometry":{shape or "null"},"properties":'
        + json.dumps(dict(zip([*COLUMNS, "due"], [*values, due], strict=True)), ensure_ascii=False)
        + "}"
        for shape, due, *values in rows
    )
    return f'{{"type":"FeatureCollection","features":[\n{features}\n]}}\n'
