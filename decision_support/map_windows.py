"""A large network on the map: only what is in view, and as a picture where that is too much to send."""

import base64
import io
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from django.core.exceptions import BadRequest
from django.db.models import Q, QuerySet
from django.http import HttpResponse, QueryDict
from PIL import Image, ImageColor

from decision_support.assessment.index.arrays import NotStored
from decision_support.assessment.index.reading import Index, Passing
from decision_support.assessment.index.storing import northing
from decision_support.assessment.models import Result, Run
from decision_support.maps import Drawn, MapClass, map_response
from reliability.arrays import Floats, Ints

Describe = Callable[[Q], Iterable[Drawn]]

MOST_LINES = 3000  # that a browser draws, and redraws, without a stutter
_MOST_PIXELS = 4096  # each way
_MOST_DOTS = 1_500_000
_ROOM = 100  # pixels for each line in view; with less, the thick ones would hide the rest


@dataclass(frozen=True)
class _Window:
    west: float
    south: float
    east: float
    north: float
    width: int
    height: int
    hidden: list[int]  # the positions of the classes that are switched off

    @classmethod
    def asked(cls, query: QueryDict) -> "_Window":
        try:
            west, south, east, north = map(float, query.get("view", "").split(","))
            width, height = (min(max(int(x), 1), _MOST_PIXELS) for x in query.get("size", "").split(","))
            hidden = [int(position) for position in query.get("hide", "").split(",") if position]
        except ValueError:
            raise BadRequest("view takes four numbers, size two, and hide whole numbers.") from None
        south, north = northing([south, north]).tolist()
        if not (west + 1e-9 < east < west + 1e6 and south + 1e-9 < north):
            raise BadRequest("view goes west, south, east, north.")
        return cls(west, south, east, north, width, height, hidden)


def network_map(
    query: QueryDict,
    run: Run | None,
    results: QuerySet[Result] | None,
    classes: Sequence[MapClass],
    kinds_of: Callable[[Index], Ints],
    describe: Describe,
) -> HttpResponse:
    """The sections of ``results``, or else all of the run's.

    ``kinds_of`` gives the position of each indexed section's class. ``describe`` gives the sections that meet
    a condition on ``section_id``. Without ``view`` in the query, a large network sends only its counts and
    its extent, from which the page asks for a view.
    """
    if run and (index := Index.of(run)):
        results = run.results.all() if results is None else results
        with suppress(NotStored):
            return _in_view(query, classes, index.passing_by_any_means(results), kinds_of(index), describe)
    return map_response(classes, describe(Q()))


def kinds_by_id(index: Index, given: Mapping[int, int], otherwise: int) -> Ints:
    kinds, ids = np.full(len(index.ids), otherwise), np.fromiter(given, np.int64, len(given))
    places = np.flatnonzero(np.isin(index.ids, ids))
    kinds[places] = [given[pk] for pk in index.ids[places].tolist()]
    return kinds


def _in_view(
    query: QueryDict, classes: Sequence[MapClass], passing: Passing, kinds: Ints, describe: Describe
) -> HttpResponse:
    chords, ids = passing.index.array("section__chords"), passing.index.ids
    shown = passing.chosen & ~np.isnan(chords[0])
    if "view" not in query:
        if np.count_nonzero(shown) <= MOST_LINES:
            return map_response(classes, describe(Q(section_id__in=[*ids[shown].tolist(), *passing.added])))
        counts = np.bincount(kinds[shown], minlength=len(classes)).tolist()
        return map_response(classes, [], counts=counts, bounds=_extent(chords[:, shown]))
    window = _Window.asked(query)
    for low, high, start, end in ((window.west, window.east, 0, 2), (window.south, window.north, 1, 3)):
        slack = chords[4] + 1e-4  # for the rounding of the chords
        shown &= np.maximum(chords[start], chords[end]) + slack >= low
        shown &= np.minimum(chords[start], chords[end]) - slack <= high
    for position in window.hidden:
        shown &= kinds != position
    places = np.flatnonzero(shown)
    if len(places) <= MOST_LINES:
        drawn = describe(Q(section_id__in=[*ids[places].tolist(), *passing.added]))
        return map_response(classes, (line for line in drawn if line[1] not in window.hidden))
    picture = _picture(window, classes, chords.take(places, axis=1), kinds[places])
    return map_response(classes, [], picture=f"data:image/png;base64,{base64.b64encode(picture).decode()}")


def _extent(chords: Floats) -> list[list[float]]:
    """South and west, then north and east."""
    x, y = chords[0:4:2], chords[1:4:2]
    corners = ((float(y.min()), float(x.min())), (float(y.max()), float(x.max())))
    return [[math.degrees(math.atan(math.sinh(math.radians(y)))), x] for y, x in corners]


def _picture(window: _Window, classes: Sequence[MapClass], chords: Floats, kinds: Ints) -> bytes:
    """Each section as dots along the straight line between its ends, with the first class on top."""
    x = (chords[0:4:2] - window.west) * (window.width / (window.east - window.west))
    y = (window.north - chords[1:4:2]) * (window.height / (window.north - window.south))
    canvas = np.zeros((window.height, window.width), dtype=np.uint8)
    for position in reversed(range(len(classes))):
        own = np.flatnonzero(kinds == position)
        across, down = _dots(x[:, own], y[:, own], _MOST_DOTS * len(own) / len(kinds))
        thickness = max(round(classes[position].weight / 2), 1) if len(kinds) * _ROOM <= canvas.size else 1
        inside = (across >= 0) & (down >= 0) & (across < window.width) & (down < window.height)
        layer = np.zeros(canvas.shape, dtype=bool)
        layer[down[inside].astype(np.intp), across[inside].astype(np.intp)] = True
        for _ in range(thickness - 1):
            layer[1:] |= layer[:-1]
            layer[:, 1:] |= layer[:, :-1]
        canvas[layer] = position + 1
    image, out = Image.fromarray(canvas), io.BytesIO()
    image.putpalette([0, 0, 0, *(part for kind in classes for part in ImageColor.getrgb(kind.color))])
    image.save(out, "PNG", transparency=0, compress_level=1)
    return out.getvalue()


def _dots(x: Floats, y: Floats, most: float) -> tuple[Floats, Floats]:
    """About one a pixel, from rows of starts and ends."""
    across, down = x[1] - x[0], y[1] - y[0]
    pixels = np.minimum(np.maximum(np.abs(across), np.abs(down)), _MOST_PIXELS)
    counts = (pixels * min(most / max(pixels.sum(), 1), 1)).astype(np.intp) + 1
    line = np.repeat(np.arange(len(counts)), counts)
    along = (np.arange(len(line)) - (np.cumsum(counts) - counts)[line] + 0.5) / counts[line]
    return x[0][line] + along * across[line], y[0][line] + along * down[line]
