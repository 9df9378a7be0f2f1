"""Sections on a map, in classes. ``templates/site/map.html`` draws what ``map_response`` sends."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from django.db.models import TextField
from django.db.models.functions import Cast
from django.http import HttpResponse
from django.urls import reverse

from network.common.generics import StrOrPromise

#: A section's id, the position of its class, its tooltip and its ``geometry_text``.
Drawn = tuple[int, int, str, str]


@dataclass(frozen=True)
class MapClass:
    """Classes differ in thickness as well as colour, and the first is drawn on top."""

    label: StrOrPromise
    color: str
    weight: float


def geometry_text(field: str) -> Cast:
    """Selects a geometry as JSON text: parsing 20,000 of them only to write them again is slow."""
    return Cast(field, TextField())


def map_response(classes: Sequence[MapClass], sections: Iterable[Drawn], **more: Any) -> HttpResponse:
    """``more`` is what ``map_windows`` adds for a large network."""
    head = {"classes": [asdict(kind) for kind in classes], "card": reverse("card:section", args=[0]), **more}
    rows = ",".join(f"[{pk},{kind},{json.dumps(tip)},{geometry}]" for pk, kind, tip, geometry in sections)
    body = f'{{"head":{json.dumps(head, default=str)},"sections":[{rows}]}}'
    return HttpResponse(body, content_type="application/json")
