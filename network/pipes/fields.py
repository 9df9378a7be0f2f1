"""The fields that people enter. Forms, the API and exports follow the model, and list none of them."""

from collections.abc import Collection, Sequence

from django.db import models

from network.history.record import Record, content_fields


def entered_fields(
    model: type[Record], first: Sequence[str] = (), without: Collection[str] = ()
) -> list[str]:
    """Those named ``first``, then the model's other plain values in its own order. Not links or files."""
    plain = [
        field.name
        for field in content_fields(model)
        if field.editable and not field.is_relation and not isinstance(field, models.FileField)
    ]
    return [*first, *(name for name in plain if name not in first and name not in without)]


def positions_text(positions: Sequence[float]) -> str:
    return "; ".join(f"{x:.12g}" for x in positions)
