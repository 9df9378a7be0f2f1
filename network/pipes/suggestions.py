"""Values that people have typed before, so that one thing keeps one spelling."""

from collections import Counter
from typing import Any

from django.db.models import QuerySet

from network.pipes.models import Damage, Section

SAMPLE = 2000  # rows; reading all of a large network would slow every form


def _commonest(values: QuerySet[Any, str]) -> list[str]:
    return [value for value, _ in Counter(filter(None, values[:SAMPLE])).most_common(30)]


def usual_causes(network_id: int) -> list[str]:
    recent = Damage.objects.filter(network=network_id).order_by("-date")
    return _commonest(recent.values_list("cause", flat=True))


def usual_values(network_id: int, section_field: str) -> list[str]:
    sections = Section.objects.filter(network=network_id).order_by()
    return _commonest(sections.values_list(section_field, flat=True))
