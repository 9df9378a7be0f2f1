"""Forms of networks and sections."""

from functools import partial
from typing import Any

from django import forms
from django.utils.dates import MONTHS
from django.utils.translation import gettext_lazy as _

from network.history.forms import RecordForm
from network.pipes.forms.widgets import suggest
from network.pipes.models import Network, Section
from network.pipes.suggestions import usual_values


class NetworkForm(RecordForm[Network]):
    class Meta:
        model = Network
        fields = ["name", "medium", "observed_from", "observed_to", "currency", "season_from", "season_to"]
        widgets = {name: forms.Select(choices=list(MONTHS.items())) for name in ("season_from", "season_to")}
        help_texts = {"season_from": _("For water and gas, give the cold season.")}


class GeometryField(forms.JSONField):
    def prepare_value(self, value: Any) -> Any:
        return "" if value is None else super().prepare_value(value)  # not "null"


class SectionForm(RecordForm[Section]):
    class Meta:
        model = Section
        fields = ["code", "name", "start_node", "end_node", "commissioned", "commissioned_approximate"]
        fields += ["length", "diameter", "laying", "material", "district", "observed_from", "retired"]
        fields += ["geometry"]
        widgets = {"geometry": forms.Textarea(attrs={"rows": 2})}
        field_classes = {"geometry": GeometryField}
        help_texts = {"geometry": _("A GeoJSON line in longitude and latitude. It usually comes by import.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in ("material", "district"):
            suggest(self.fields[name], partial(usual_values, self.instance.network_id, name))
