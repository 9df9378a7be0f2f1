from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from network.history.forms import RecordForm
from network.pipes.models import Section
from network.topology.models import Node, TopologySettings, Valve


class NodeForm(RecordForm[Node]):
    class Meta:
        model = Node
        fields = ["code", "kind", "name", "load", "category", "joined_to", "longitude", "latitude"]
        help_texts = {
            "code": _("As the sections name it in their start and end nodes."),
            "category": _("A consumer without one counts as category 2."),
            "longitude": _("Only needed to find its place among sections that have no names of nodes."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if unit := TopologySettings.of(self.instance.network).unit:
            self.fields["load"].label = f"{self.fields['load'].label}, {unit}"


class ValveForm(RecordForm[Valve]):
    section = forms.ModelChoiceField(
        Section.objects.none(),
        to_field_name="code",
        label=_("Section"),
        widget=forms.TextInput,
        error_messages={"invalid_choice": _("This network has no section with that code.")},
    )

    class Meta:
        model = Valve
        fields = ["code", "section", "node", "end", "status", "from_model"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["section"]
        field.queryset = self.instance.network.sections.all()
        self.initial = {**self.initial, **self.values_of(self.instance)}

    def values_of(self, record: Any) -> dict[str, Any]:
        code = Section.objects.filter(pk=record.section_id).values_list("code", flat=True).first()
        return super().values_of(record) | {"section": code}


class TopologySettingsForm(RecordForm[TopologySettings]):
    class Meta:
        model = TopologySettings
        fields = ["load_unit", "tolerance"]
