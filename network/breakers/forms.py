from typing import Any

from django import forms

from network.breakers.models import Breaker, BreakerType, EntryKind, LogEntry
from network.history.forms import RecordForm

_WEARS = {"mechanical_wear", "switching_wear"}
_DETAILS: dict[str, set[str]] = {
    EntryKind.INTERRUPTION: {"current", "count"},
    EntryKind.OPERATION: {"count"},
    EntryKind.OVERHAUL: _WEARS,
    EntryKind.ESTIMATE: _WEARS,
}


class BreakerTypeForm(RecordForm[BreakerType]):
    class Meta:
        model = BreakerType
        fields = [
            "name",
            "voltage",
            "rated_current",
            "breaking_current",
            "operations",
            "breaking_interruptions",
            "rated_interruptions",
            "current_scale",
        ]


class BreakerForm(RecordForm[Breaker]):
    class Meta:
        model = Breaker
        fields = [
            "code",
            "type",
            "substation",
            "name",
            "commissioned",
            "mechanical_wear",
            "switching_wear",
            "in_service",
        ]


class LogEntryForm(RecordForm[LogEntry]):
    """Asks only for what the entry's kind has."""

    class Meta:
        model = LogEntry
        fields = ["date", "current", "count", "mechanical_wear", "switching_wear", "note"]
        widgets = {"note": forms.Textarea({"rows": 2})}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in set.union(*_DETAILS.values()) - _DETAILS[self.instance.kind]:
            del self.fields[name]
