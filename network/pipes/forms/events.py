"""Forms of the events other than damages, and what they share with the damage form."""

from typing import Any, TypeVar

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from network.common.figures import currency_sign
from network.history.forms import RecordForm
from network.pipes.fields import entered_fields
from network.pipes.forms.widgets import PositionsField, suggest
from network.pipes.models import Diagnostic, Event, InsertRepair, Replacement, Section, Treatment
from network.pipes.models.replacement import OLD_PIPE_FIELDS, PIPE_FIELDS
from network.pipes.suggestions import usual_values

E = TypeVar("E", bound=Event)

NOTE = {"note": forms.Textarea(attrs={"rows": 2})}


def event_fields(model: type[Event]) -> list[str]:
    last = ["code", "cost", "note"]
    return [*entered_fields(model, ["section", "date"], without=last), *last]


class EventForm(RecordForm[E]):
    """A new event has its section from the page. A stored one can be moved by typing another code."""

    section = forms.ModelChoiceField(
        Section.objects.none(),
        to_field_name="code",
        widget=forms.TextInput,
        label=_("Section code"),
        error_messages={"invalid_choice": _("This network has no section with that code.")},
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["date"].widget.attrs["min"] = "1800-01-01"
        cost = self.fields["cost"]
        cost.label = f"{cost.label}, {currency_sign(self.instance.section.network.currency)}"
        if self.adding:
            del self.fields["section"]
            self.initial = {**self.initial, "date": timezone.localdate()}
        else:
            self.fields["section"].queryset = Section.objects.filter(network=self.instance.network_id)  # type: ignore[attr-defined]
            self.initial = {**self.initial, "section": self.instance.section.code}

    def values_of(self, record: Any) -> dict[str, Any]:
        code = Section.objects.filter(pk=record.section_id).values_list("code", flat=True).first()
        return {**super().values_of(record), "section": code}


class InsertForm(EventForm[InsertRepair]):
    class Meta:
        model = InsertRepair
        fields = event_fields(InsertRepair)
        widgets = NOTE

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.damage_id:
            self.fields["section"].disabled = True
            self.fields["section"].help_text = _("This insert repairs a damage, and moves with it.")


class DiagnosticForm(EventForm[Diagnostic]):
    findings = PositionsField(
        label=_("Positions of findings, m"),
        required=False,
        help_text=_("Distances from the start of the section, such as 12; 40.5; 118."),
    )

    class Meta:
        model = Diagnostic
        fields = event_fields(Diagnostic)
        widgets = NOTE


class TreatmentForm(EventForm[Treatment]):
    class Meta:
        model = Treatment
        fields = event_fields(Treatment)
        widgets = NOTE


class ReplacementForm(EventForm[Replacement]):
    """A new replacement may also say what pipe lies there now."""

    class Meta:
        model = Replacement
        fields = event_fields(Replacement)
        widgets = NOTE

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.adding:
            return
        for name in OLD_PIPE_FIELDS:
            self.fields[name].help_text = _("Empty: as the register has it.")
        labels = (_("New diameter, mm"), _("New laying"), _("New material"))
        for name, label in zip(PIPE_FIELDS, labels, strict=True):
            column: Any = Section._meta.get_field(name)
            self.fields[name] = column.formfield(
                label=label, help_text=_("Empty: as before."), validators=column.validators
            )
        suggest(self.fields["material"], lambda: usual_values(self.instance.section.network_id, "material"))
        self.order_fields(["date", *PIPE_FIELDS])

    def save(self, commit: bool = True) -> Replacement:
        replacement = super().save()
        section = Section.objects.select_for_update().get(pk=replacement.section_id)
        given = {name: self.cleaned_data.get(name) for name in PIPE_FIELDS}
        if news := {
            name: value for name, value in given.items() if value and value != getattr(section, name)
        }:
            for name, value in news.items():
                setattr(section, name, value)
            section.save()
        return replacement
