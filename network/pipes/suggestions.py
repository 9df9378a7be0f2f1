"""Values that people have typed before, so that one thing keeps one spelling."""

from collections import Counter
from typing import Any

from django.db.models import QuerySet

from network.pipes.attributes import headings_of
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


def usual_headings(network_id: int) -> list[str]:
    return headings_of(Section.objects.filter(network=network_id), SAMPLE)


def usual_words(network_id: int) -> dict[str, list[str]]:
    """The commonest words of each attribute. One that has only numbers gets an empty list."""
    words: dict[str, Counter[str]] = {}
    sections = Section.objects.filter(network=network_id).exclude(attributes={}).order_by()
    for attributes in sections.values_list("attributes", flat=True)[:SAMPLE]:
        for heading, value in attributes.items():
            words.setdefault(heading, Counter()).update([value] if isinstance(value, str) else [])
    return {heading: [word for word, _ in counts.most_common(30)] for heading, counts in words.items()}
