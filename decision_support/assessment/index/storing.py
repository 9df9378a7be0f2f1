"""Making a run's index, in the transaction that stores the run."""

import hashlib
import json
import secrets
from itertools import chain
from typing import Any

import numpy as np

from decision_support.assessment.index import arrays
from decision_support.assessment.models import Run, RunIndex, StoredArray
from decision_support.assessment.results import Columns
from decision_support.assessment.summary import sums_of
from network.history.sql import ask
from reliability.arrays import Floats, Ints

LARGE = 20_000  # sections; PostgreSQL answers for fewer in a moment
#: No filter or order of the list uses these.
_UNUSED = {"points", "step", "b", "c", "diagnostic", "earliest_year", "latest_year"}
_UNUSED |= {"advised_earliest", "advised_latest"}
_WORDS = ("district", "laying", "material")
_AT_ONCE = 20_000  # sections


def store_index(run: Run, columns: Columns) -> None:
    if run.sections < LARGE:
        return
    key, ids = secrets.token_hex(16), columns["section_id"]
    arrays.store_array(run.network_id, key, "section_id", ids)
    arrays.store_words(run.network_id, key, "basis", columns["basis"].tolist())
    for name in columns.keys() - {"section_id", "basis", *_UNUSED}:
        arrays.store_numbers(run.network_id, key, name, columns[name])
    register = _register_key(run.network_id, ids)
    if not StoredArray.objects.filter(key=register).exists():
        _store_register(run.network_id, register, ids)
    facts = {
        "year": run.advised_from,
        "sums": sums_of(run),
        "outages": int(np.isfinite(columns.get("load_cut", [])).sum()),
        "steps": int((columns["step"] != "").sum()),
    }
    RunIndex.objects.create(run=run, results=key, register=register, facts=facts)


def drop_unused_arrays(network_id: int) -> None:
    used = RunIndex.objects.filter(run__network=network_id).values_list("results", "register")
    StoredArray.objects.filter(network=network_id).exclude(key__in=list(chain(*used))).only("pk").delete()


def _register_key(network_id: int, ids: Ints) -> str:
    """Any write to a section gives its row another ``xmin``, plain SQL too."""
    [(state,)] = ask(
        "SELECT sum(hashtextextended(xmin::text, id)) FROM pipes_section WHERE network_id = %s", [network_id]
    )
    return hashlib.blake2b(str(state).encode() + ids.tobytes(), digest_size=20).hexdigest()


def _store_register(network_id: int, key: str, ids: Ints) -> None:
    words: dict[str, list[str]] = {name: [] for name in (*_WORDS, "search_text")}
    diameters, lines, shared = [], [], dict[str, str]()
    for first in range(0, len(ids), _AT_ONCE):
        # A section that was deleted while the run worked has empty values.
        rows = ask(
            f"SELECT diameter, (geometry -> 'coordinates')::text, {', '.join(words)}"
            " FROM unnest(%s::bigint[]) WITH ORDINALITY AS wanted (id, place)"
            " LEFT JOIN LATERAL (SELECT * FROM pipes_section WHERE id = wanted.id OFFSET 0) own ON true"
            " ORDER BY place",
            [json.dumps(ids[first : first + _AT_ONCE].tolist()).replace("[", "{").replace("]", "}")],
        )
        diameter, shapes, *texts = zip(*rows, strict=True)
        diameters.append(np.array(diameter, dtype=np.float64))
        lines.append(_chords(json.loads(f"[{','.join(shape or 'null' for shape in shapes)}]")))
        for (name, column), own in zip(words.items(), texts, strict=True):
            filled = [text or "" for text in own]
            column += map(shared.setdefault, filled, filled) if name in _WORDS else filled
    for name in _WORDS:
        arrays.store_words(network_id, key, name, words[name])
    arrays.store_texts(network_id, key, "search_text", words["search_text"])
    arrays.store_numbers(network_id, key, "diameter", np.concatenate(diameters))
    arrays.store_array(network_id, key, "chords", np.hstack(lines).astype(np.float32))


def _chords(shapes: list[Any]) -> Floats:
    """Rows for each line's start and end on the map, x and y, and for how far it strays beyond their box."""
    chords, drawn = np.full((5, len(shapes)), np.nan), [at for at, shape in enumerate(shapes) if shape]
    if drawn:
        lines = [list(chain(*x)) if isinstance(x[0][0], list) else x for x in filter(None, shapes)]
        points = np.array([[point[axis] for line in lines for point in line] for axis in (0, 1)], dtype=float)
        points[1] = northing(points[1])
        after = np.cumsum([len(line) for line in lines])
        first = np.append(0, after[:-1])
        start, end = points[:, first], points[:, after - 1]
        below = np.minimum(start, end) - np.minimum.reduceat(points, first, axis=1)
        above = np.maximum.reduceat(points, first, axis=1) - np.maximum(start, end)
        chords[:, drawn] = np.vstack([start, end, np.maximum(below, above).max(axis=0)])
    return chords


def northing(latitude: Any) -> Floats:
    """In the web's Mercator projection, on the scale of degrees of longitude."""
    return np.degrees(np.arcsinh(np.tan(np.radians(np.clip(latitude, -85.06, 85.06)))))
