"""The sections that a phone keeps, to find one by name or position with no connection."""

from typing import Any

from django.db.models import Count, QuerySet, Sum
from django.utils.translation import get_language

from network.common.figures import currency_sign
from network.pipes.geometry import lines_of
from network.pipes.models import Network, Pipe, Section
from network.pipes.suggestions import usual_causes

MOST_SECTIONS = 100_000  # of a larger network, a phone keeps one district
_FIELDS = (
    "pk",
    "code",
    "name",
    "start_node",
    "end_node",
    "street",
    "length",
    "diameter",
    "material",
    "pipe",
    "retired",
)


def stamp_of(network: Network, district: str) -> str:
    """Changes whenever the catalogue's sections would."""
    sums = network.sections.aggregate(count=Count("*"), keys=Sum("pk"), versions=Sum("version"))
    return ":".join(map(str, [network.version, *sums.values(), get_language(), district]))


def catalogue_of(network: Network, district: str) -> dict[str, Any]:
    sections: QuerySet[Section] = network.sections.all()
    districts = []
    if sections.count() > MOST_SECTIONS:
        named = sections.exclude(district="").order_by("district")
        districts = list(named.values_list("district", flat=True).distinct())
        if districts:
            sections = named.filter(district=district)
    pipes = {value: str(label) for value, label in Pipe.choices}
    rows = [
        {**row, "pipe": pipes.get(row["pipe"], ""), "geometry": _drawn(row["geometry"])}
        for row in sections.values(*_FIELDS, "geometry")[: MOST_SECTIONS + 1].iterator(chunk_size=5000)
    ]
    return {
        "fields": [*_FIELDS, "geometry"],
        "rows": [list(row.values()) for row in rows[:MOST_SECTIONS]],
        "whole": len(rows) <= MOST_SECTIONS,
        "districts": districts,
        "district": district if district in districts else "",
        "causes": usual_causes(network.pk),
        "currency": currency_sign(network.currency),
    }


def _drawn(geometry: Any) -> list[list[float]]:
    """Each line as its longitudes and latitudes in turn, to a metre."""
    lines = lines_of(geometry) if geometry else []
    return [[round(degrees, 5) for point in line for degrees in point[:2]] for line in lines]
