"""The History page can undo any change. That must not be a way to thaw an approved plan."""

from typing import Any

from django.dispatch import receiver

from decision_support.planning.models import Pin, Scenario
from decision_support.planning.refusals import FROZEN, Refusal
from network.history.changes import changed_in_bulk, current_change_set
from network.history.record import past_versions
from network.pipes.models import Section


@receiver(changed_in_bulk, sender=Scenario)
@receiver(changed_in_bulk, sender=Pin)
def _refuse_to_thaw(**kwargs: Any) -> None:
    """Runs inside the undo's transaction, so a refusal takes all of it back."""
    if not (undone := current_change_set().undoes_id):
        return
    scenarios, pins, sections = (
        past_versions(each).filter(change_set=undone) for each in (Scenario, Pin, Section)
    )
    approval = scenarios.filter(history_type="~", approved_at__isnull=False)
    frozen_pins = pins.filter(scenario__approved_at__isnull=False)
    # Pins that went with a deleted section, or with a whole network, may come back with it.
    if approval.exists() or (frozen_pins.exists() and not sections.exists()):
        raise Refusal(str(FROZEN))
