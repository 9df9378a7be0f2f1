"""Forms of insert repairs, diagnostics and replacements, and what they share with the damage form."""

from typing import Any, TypeVar

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from network.common.figures import currency_sign
from network.history.forms import RecordForm
from network.pipes.forms.widgets import suggest
from network.pipes.models import Diagnostic, Event, InsertRepair, Replacement, Section
from network.pipes.suggestions import usual_values

E = TypeVar("E", bound=Event)

NOTE = {"note": forms.Textarea(attrs={"rows": 2})}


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
        fields = ["section", "date", "length", "position", "code", "cost", "note"]
        widgets = NOTE

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.damage_id:
            self.fields["section"].disabled = True
            self.fields["section"].help_text = _("This insert repairs a damage, and moves with it.")


class DiagnosticForm(EventForm[Diagnostic]):
    class Meta:
        model = Diagnostic
        fields = ["section", "date", "method", "anomalies_reported", "anomalies_confirmed", "extension"]
        fields += ["code", "cost", "note"]
        widgets = NOTE


class ReplacementForm(EventForm[Replacement]):
    """A new replacement may also say what pipe lies there now."""

    NEW_PIPE = ("diameter", "laying", "material")

    class Meta:
        model = Replacement
        fields = ["section", "date", "code", "cost", "note"]
        widgets = NOTE

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.adding:
            return
        labels = (_("New diameter, mm"), _("New laying"), _("New material"))
        for name, label in zip(self.NEW_PIPE, labels, strict=True):
            column: Any = Section._meta.get_field(name)
            self.fields[name] = column.formfield(
                label=label, help_text=_("Empty: as before."), validators=column.validators
            )
        suggest(self.fields["material"], lambda: usual_values(self.instance.section.network_id, "material"))
        self.order_fields(["date", *self.NEW_PIPE])

    def save(self, commit: bool = True) -> Replacement:
        replacement = super().save()
        section = Section.objects.select_for_update().get(pk=replacement.section_id)
        given = {name: self.cleaned_data.get(name) for name in self.NEW_PIPE}
        if news := {
            name: value for name, value in given.items() if value and value != getattr(section, name)
        }:
            for name, value in news.items():
                setattr(section, name, value)
            section.save()
        return replacement
