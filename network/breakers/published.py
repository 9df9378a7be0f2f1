"""The breaker types that every installation starts with."""

from typing import Any

_FIELDS = (
    "name",
    "voltage",
    "rated_current",
    "breaking_current",
    "operations",
    "breaking_interruptions",
    "rated_interruptions",
    "current_scale",
)
PUBLISHED_TYPES: list[dict[str, Any]] = [
    dict(zip(_FIELDS, row, strict=True))
    for row in [
        ("С-35М-630-10", 35, 0.63, 10, 5000, 17, 75, None),
        ("ВМПЭ-10-20-630", 10, 0.63, 20, 1500, 10, None, 7.83),
        ("ВТ-35-630", 35, 0.63, 12.5, 3000, 15, None, 8.56),
    ]
]


def add_published_types(model: Any) -> list[Any]:
    """Store those that are missing. ``model`` is ``BreakerType``, or a migration's copy of it."""
    return [model.objects.get_or_create(name=row["name"], defaults=row)[0] for row in PUBLISHED_TYPES]
