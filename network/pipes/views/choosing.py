"""Choosing a damage's section among those around its point, on a map or by its code."""

import datetime
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from network.pipes.models import Network, Section
from network.pipes.placing import sections_near

REACHES = (200, 2000)  # metres; the second only where the first finds nothing
MOST_DRAWN = 40


class SectionChoice(forms.Form):
    section = forms.ModelChoiceField(
        Section.objects.none(),
        to_field_name="code",
        widget=forms.TextInput,
        label=_("Section code"),
        error_messages={"invalid_choice": _("This network has no section with that code.")},
    )

    def __init__(self, network: Network, data: Any = None) -> None:
        super().__init__(data)
        self.fields["section"].queryset = network.sections.all()  # type: ignore[attr-defined]


def choices_around(
    network: Network, longitude: float | None, latitude: float | None, date: datetime.date, current: int = 0
) -> dict[str, Any]:
    """The context of ``pipes/choices.html``. ``current`` is the key of the section that it has now."""
    if longitude is None or latitude is None:
        return {}
    searches = (sections_near(network.sections.all(), longitude, latitude, x, MOST_DRAWN) for x in REACHES)
    choices = [
        {
            "section": near.section,
            "distance": near.distance,
            "current": near.section.pk == current,
            "absent": not near.section.commissioned <= date.year <= (near.section.retired or date.year),
        }
        for near in next(filter(None, searches), [])
    ]
    lines = [choice["section"].geometry for choice in choices]  # type: ignore[attr-defined]
    return {"choices": choices, "drawing": {"point": [latitude, longitude], "lines": lines}}
