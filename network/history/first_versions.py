from collections.abc import Sequence
from typing import Any

from network.history.changes import changed_in_bulk, current_change_set


def create_with_history(records: Sequence[Any]) -> None:
    """Insert unsaved records of one model, with their first versions in the open change set."""
    if not records:
        return
    model, changes = type(records[0]), current_change_set()
    stored = model.objects.bulk_create(records, batch_size=2000)
    model.history.bulk_history_create(
        stored, batch_size=2000, custom_historical_attrs={"change_set_id": changes.pk}
    )
    changed_in_bulk.send(model)
