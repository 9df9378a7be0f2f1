"""An outage's area and the check's findings, for the map."""

from collections import defaultdict
from typing import Any

import numpy as np
from django.http import HttpResponse, JsonResponse
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from decision_support.maps import MapClass, geometry_text, map_response
from decision_support.supply.checks import cases_of, findings_of
from decision_support.supply.graph import Graph
from decision_support.supply.outage import Outage
from network.pipes.models import Network
from reliability.arrays import Floats

CLASSES = (
    MapClass(_("This section"), "#111827", 9),
    MapClass(_("Shut with it"), "#b42318", 6),
    MapClass(_("Loses supply"), "#e69f00", 4),
    MapClass(_("Keeps supply"), "#6b7f99", 2),
)
STEPS_AROUND = 3  # sections drawn beyond the area, so that a reader can place it
MOST_MARKED = 1000  # of each finding


def outage_map_context(outage: Outage) -> dict[str, Any]:
    """What ``site/map.html`` takes, or nothing for a section that is not drawn."""
    if not (outage.joined and outage.section.geometry):
        return {}
    lines, valves = (
        reverse(route, args=[outage.section.pk], query={"stuck": list(outage.stuck_ids)})
        for route in ("supply:outage_lines", "supply:outage_valves")
    )
    return {"source": lines, "overlays": [{"label": gettext("Nodes with valves to shut"), "source": valves}]}


def outage_lines(outage: Outage | None) -> HttpResponse:
    if outage is None:
        return map_response(CLASSES, [])
    graph, isolation = outage.graph, outage.isolation
    ends, near = graph.layout.ends, isolation.shut | isolation.dry
    for _step in range(STEPS_AROUND):
        near = near | (np.isin(ends, ends[near]).any(axis=1) & graph.outages.fed)
    kinds = np.select([np.arange(len(ends)) == outage.at, isolation.shut, isolation.dry], [0, 1, 2], 3)
    kind = dict(zip(graph.section_ids[near].tolist(), kinds[near].tolist(), strict=True))
    drawn = outage.section.network.sections.filter(pk__in=kind, geometry__isnull=False)
    rows = drawn.annotate(shape=geometry_text("geometry")).values_list("pk", "code", "shape")
    return map_response(CLASSES, ((pk, kind[pk], code, shape) for pk, code, shape in rows))


def outage_valves(outage: Outage | None) -> HttpResponse:
    """One mark for all the valves of a node."""
    if outage is None:
        return _collection([])
    codes = defaultdict(list)
    for one in outage.valves:
        codes[one.node].append(one.valve.code)
    points = outage.graph.node_points
    return _collection([(_point(points[node]), {"label": ", ".join(x)}) for node, x in codes.items()])


def findings_layer(network: Network, graph: Graph | None) -> HttpResponse:
    if graph is None:
        return _collection([])
    marks = []
    for finding in findings_of(graph):
        if finding.name == "large_segments":  # it would hide the map
            continue
        cases = cases_of(network, graph, finding, slice(MOST_MARKED))
        ids = [pk for case in cases if case.section_ids is not None for pk in case.section_ids.tolist()]
        lines = dict(network.sections.filter(pk__in=ids).values_list("pk", "geometry"))
        for case in cases:
            properties = {"label": f"{finding.title}: {case.label}", "url": case.url}
            if case.point is not None:
                marks.append((_point(case.point), properties))
            elif case.section_ids is not None:
                marks += [(lines.get(pk), properties) for pk in case.section_ids.tolist()]
    return _collection(marks)


def _point(point: Floats) -> Any:
    return {"type": "Point", "coordinates": point.tolist()} if np.isfinite(point).all() else None


def _collection(marks: list[tuple[Any, dict[str, str]]]) -> HttpResponse:
    features = [{"type": "Feature", "geometry": shape, "properties": said} for shape, said in marks if shape]
    return JsonResponse({"type": "FeatureCollection", "features": features})
