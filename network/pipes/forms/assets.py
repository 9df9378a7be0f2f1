"""Forms of networks and sections."""

import uuid
from functools import partial
from typing import Any

from django import forms
from django.forms.fields import InvalidJSONInput
from django.utils.dates import MONTHS
from django.utils.translation import gettext_lazy as _

from network.history.forms import RecordForm
from network.pipes.attributes import LONGEST_HEADING, LONGEST_WORD, validate_attributes, value_of
from network.pipes.fields import entered_fields
from network.pipes.forms.widgets import suggest
from network.pipes.models import Medium, Network, Section
from network.pipes.suggestions import usual_values, usual_words

#: What most often explains the damages of a heat network.
HEAT_ATTRIBUTES = (
    _("Flooded duct"),
    _("Soil"),
    _("Groundwater"),
    _("Insulation"),
    _("Stray current"),
    _("Depth of cover, m"),
    _("Wall thickness, mm"),
    _("Pressure, MPa"),
)


class NetworkForm(RecordForm[Network]):
    class Meta:
        model = Network
        fields = ["name", "medium", "observed_from", "observed_to", "currency", "season_from", "season_to"]
        widgets = {name: forms.Select(choices=list(MONTHS.items())) for name in ("season_from", "season_to")}
        help_texts = {"season_from": _("For water and gas, give the cold season.")}


class GeometryField(forms.JSONField):
    def prepare_value(self, value: Any) -> Any:
        return "" if value is None else super().prepare_value(value)  # not "null"

    def to_python(self, value: Any) -> Any:
        try:
            return super().to_python(value)
        except RecursionError as error:
            raise forms.ValidationError(self.error_messages["invalid"], code="invalid") from error

    def bound_data(self, data: Any, initial: Any) -> Any:
        return InvalidJSONInput(data or "")  # shown again as it was typed


_LEADING = ["code", "name", "start_node", "end_node", "commissioned", "retired"]


class SectionForm(RecordForm[Section]):
    """Each attribute that the network has is a field of its own, and one more can be added."""

    new_heading = forms.CharField(label=_("Another attribute"), required=False, max_length=LONGEST_HEADING)
    new_value = forms.CharField(label=_("Its value"), required=False, max_length=LONGEST_WORD)

    class Meta:
        model = Section
        fields = [*entered_fields(Section, _LEADING, without=["geometry", "attributes"]), "geometry"]
        widgets = {"geometry": forms.Textarea(attrs={"rows": 2})}
        field_classes = {"geometry": GeometryField}
        help_texts = {
            "geometry": _("A GeoJSON line in longitude and latitude. It usually comes by import."),
            "load_cut": _(
                "In the network's unit of load. Only if it has no nodes and valves to work it out from."
            ),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in ("material", "district", "street"):
            suggest(self.fields[name], partial(usual_values, self.instance.network_id, name))
        words = usual_words(self.instance.network_id)
        headings = sorted({*words, *self.instance.attributes}, key=str.casefold)
        self.headings = {f"attribute_{uuid.uuid5(uuid.NAMESPACE_OID, x).hex[:12]}": x for x in headings}
        for name, heading in self.headings.items():
            self.fields[name] = forms.CharField(label=heading, required=False, max_length=LONGEST_WORD)
            suggest(self.fields[name], partial(list, words.get(heading, ())))
        self.initial = {**self.initial, **self._attributes_of(self.instance)}
        if self.instance.network.medium == Medium.HEAT:
            suggest(
                self.fields["new_heading"], lambda: [str(x) for x in HEAT_ATTRIBUTES if x not in headings]
            )

    def _attributes_of(self, section: Section) -> dict[str, str]:
        return {name: str(section.attributes.get(heading, "")) for name, heading in self.headings.items()}

    def values_of(self, record: Any) -> dict[str, Any]:
        return {**super().values_of(record), **self._attributes_of(record)}

    @property
    def own_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.Meta.fields]

    @property
    def attribute_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.headings]

    def clean(self) -> dict[str, Any]:
        entered = self.cleaned_data
        typed = {
            heading: entered[name]
            for name, heading in self.headings.items()
            if name in self.data and name in entered and name in self.changed_data
        }
        if entered.get("new_value") and entered.get("new_heading"):
            typed[entered["new_heading"]] = entered["new_value"]
        elif entered.get("new_value") or entered.get("new_heading"):
            missing = "new_heading" if entered.get("new_value") else "new_value"
            self.add_error(missing, _("An attribute needs both a heading and a value."))
        attributes = self.instance.attributes | {heading: value_of(text) for heading, text in typed.items()}
        self.instance.attributes = {heading: value for heading, value in attributes.items() if value != ""}
        validate_attributes(self.instance.attributes)
        return entered
