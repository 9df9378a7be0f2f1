"""A year for a section that has none, from like sections nearby."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from statistics import median_low
from typing import Any

from network.importing.spelling import folded

FIELDS = (
    "commissioned",
    "retired",
    "geometry",
    "start_node",
    "end_node",
    "street",
    "district",
    "material",
    "diameter",
)
_REACH = 300  # metres
_NEIGHBOURS, _NEAREST = 24, 5
_METRES_A_DEGREE = 111_200

Facts = Mapping[str, Any]
Search = Callable[[int], Sequence[Facts]]


def years_from_like(wanted: Sequence[Facts], known: Sequence[Facts]) -> list[int | None]:
    """For each wanted section, the median year of the closest known ones that are like it.

    Each has any of `FIELDS`. Closest are those that share a node, then the nearest on the map, then those
    in the same street, the same district and the whole network. Like means the same material and diameter,
    or failing that the same material. With neither known, the whole network says nothing.
    """
    near = [_sharing(wanted, known, "start_node", "end_node"), _on_the_map(wanted, known)]
    near.append(_sharing(wanted, known, "street"))
    wide: dict[tuple[Any, ...], list[int]] = defaultdict(list)
    for section in known:
        for key in _groups(section):
            wide[key].append(section["commissioned"])
    medians = {key: median_low(years) for key, years in wide.items()}
    years = []
    for index, section in enumerate(wanted):
        year = next(filter(None, (_median_of_like(section, search(index)) for search in near)), None)
        year = year or next(filter(None, map(medians.get, _groups(section, wanted=True))), None)
        years.append(year and min(year, section.get("retired") or year))
    return years


def _fact(section: Facts, name: str) -> Any:
    value = section.get(name)
    return (folded(value) if isinstance(value, str) else value) or None


def _groups(section: Facts, wanted: bool = False) -> list[tuple[Any, ...]]:
    district, material, diameter = (_fact(section, name) for name in ("district", "material", "diameter"))
    pipes = [(material, diameter), (material, None)]
    if not (wanted and material):
        pipes += [(None, diameter), (None, None)]
    return list(
        dict.fromkeys((place, *pipe) for place in (district, None) for pipe in pipes if place or any(pipe))
    )


def _median_of_like(section: Facts, others: Sequence[Facts]) -> int | None:
    material, diameter = _fact(section, "material"), _fact(section, "diameter")
    like = [other for other in others if not material or _fact(other, "material") == material]
    like = [other for other in like if _fact(other, "diameter") == diameter] or like
    return median_low(other["commissioned"] for other in like[:_NEAREST]) if like else None


def _sharing(wanted: Sequence[Facts], known: Sequence[Facts], *names: str) -> Search:
    sharing = defaultdict(list)
    for section in known:
        for place in filter(None, (_fact(section, name) for name in names)):
            sharing[place].append(section)
    return lambda index: [one for name in names for one in sharing.get(_fact(wanted[index], name), ())[:200]]


def _on_the_map(wanted: Sequence[Facts], known: Sequence[Facts]) -> Search:
    drawn = [section for section in known if section.get("geometry")]
    asked = [index for index, section in enumerate(wanted) if section.get("geometry")]
    if not (drawn and asked):
        return lambda _index: ()
    import numpy as np
    from scipy.spatial import KDTree

    middles = np.array([_middle(section) for section in (*drawn, *(wanted[index] for index in asked))])
    middles *= _METRES_A_DEGREE * np.array([np.cos(np.radians(np.median(middles[:, 1]))), 1])
    _far, found = KDTree(middles[: len(drawn)]).query(
        middles[len(drawn) :], _NEIGHBOURS, distance_upper_bound=_REACH
    )
    rows = dict(zip(asked, np.asarray(found).tolist(), strict=True))
    return lambda index: [drawn[row] for row in rows.get(index, ()) if row < len(drawn)]


def _middle(section: Facts) -> tuple[float, float]:
    geometry = section["geometry"]
    line = geometry["coordinates"] if geometry["type"] == "LineString" else geometry["coordinates"][0]
    return (line[0][0] + line[-1][0]) / 2, (line[0][1] + line[-1][1]) / 2
