"""Which rows of files, or which sections of a network, a study takes."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from decision_support.studies.models import Kind
from decision_support.studies.settings_forms import ValuesForm
from decision_support.studies.sources.files import FileSelection
from network.importing.options import ReadOptions, RowFilter
from network.importing.problems import Question, listed
from network.importing.questions import QuestionsForm
from network.importing.spelling import folded
from network.pipes.models import DamageKind, Laying, Network, Replacement


def _year(label: Any) -> forms.IntegerField:
    return forms.IntegerField(label=label, required=False, min_value=1800, max_value=2200)


class AnyOf(forms.MultipleChoiceField):
    """One or more choices, by value or label, whatever their case."""

    def __init__(self, label: Any, choices: Any = ()) -> None:
        super().__init__(label=label, choices=choices, required=False, widget=forms.CheckboxSelectMultiple)

    def clean(self, value: Any) -> list[str]:
        choices = list(self.widget.choices)
        found = []
        for wanted in [value] if isinstance(value, str) else self.to_python(value):
            same = [key for key, label in choices if folded(wanted) in (folded(key), folded(str(label)))]
            if not same:
                message = _("%(value)s is not one of: %(known)s")
                raise ValidationError(
                    message % {"value": repr(wanted), "known": listed([k for k, _l in choices], 20)}
                )
            found += same
        return list(dict.fromkeys(found))


class RecordsSelection(ValuesForm):
    laying = AnyOf(_("Laying"), Laying.choices)
    material = AnyOf(_("Material"))
    district = AnyOf(_("District"))
    damage_kind = AnyOf(_("Kind of damage"), DamageKind.choices)
    diameter_from = forms.FloatField(
        label=_("Diameter from, mm"), required=False, min_value=1, max_value=5000
    )
    diameter_to = forms.FloatField(label=_("Diameter to, mm"), required=False, min_value=1, max_value=5000)
    commissioned_from = _year(_("Laid from, year"))
    commissioned_to = _year(_("Laid to, year"))
    by = forms.ChoiceField(
        label=_("What to compare"),
        choices=[("cause", _("Causes of damage")), ("kind", _("Kinds of damage"))],
        required=False,
    )
    only_from_new = forms.BooleanField(
        label=_("Only pipes watched from new"),
        help_text=_("Leaves out those laid before the records start, whose first damages may be unknown."),
        required=False,
    )

    def __init__(self, data: Any = None, *, kind: str, network: Network) -> None:
        super().__init__(data)
        for name in ("laying", "material", "district"):
            used = {*network.sections.order_by().values_list(name, flat=True).distinct()}
            if name != "district":
                used |= {*Replacement.objects.filter(network=network).values_list(f"old_{name}", flat=True)}
            labels = dict(self.fields[name].widget.choices)
            self.fields[name] = AnyOf(
                self.fields[name].label, [(value, labels.get(value, value)) for value in sorted(used - {""})]
            )
        if kind != Kind.COMPETING_RISKS:
            del self.fields["by"]

    def clean(self) -> None:
        self.check_order("diameter_from", "diameter_to")
        self.check_order("commissioned_from", "commissioned_to")


class Pairs(forms.Field):
    """Lines of ``left=right``, as one text or as a list."""

    widget = forms.Textarea(attrs={"rows": 2, "spellcheck": "false"})

    def to_python(self, value: Any) -> list[tuple[str, str]]:
        lines = value if isinstance(value, list) else str(value or "").splitlines()
        pairs = [line.partition("=") for line in lines if line.strip()]
        for left, equals, right in pairs:
            if not equals or not left.strip() or not (left + right).replace("\xa0", " ").isprintable():
                raise ValidationError(_("Write each as two parts with = between them, unlike %r.") % left)
        return [(left.strip(), right.strip()) for left, _equals, right in pairs]


class FilesSelection(ValuesForm):
    where = Pairs(
        label=_("Only rows where"),
        help_text=_("One a line: HEADING=VALUE, or HEADING!=VALUE to leave such rows out."),
        required=False,
    )
    map = Pairs(
        label=_("Columns"),
        help_text=_("Only where a heading is not recognised. One a line: FIELD=HEADING."),
        required=False,
    )
    value = Pairs(
        label=_("Your own words"),
        help_text=_("One a line: FIELD:TEXT=VALUE, such as event:scrapped=1."),
        required=False,
    )
    assume = Pairs(
        label=_("Values for empty cells"),
        help_text=_("One a line: FIELD=VALUE, such as count=1."),
        required=False,
    )
    from_year = _year(_("Failures from, year"))
    to_year = _year(_("Failures to, year"))
    all_incidents = forms.BooleanField(
        label=_("All PHMSA incidents, not only onshore transmission ruptures"), required=False
    )
    skip_invalid = forms.BooleanField(label=_("Skip invalid rows"), required=False)
    # A page shows these only as the reader's questions.
    unit = Pairs(required=False, widget=forms.HiddenInput)
    sheet = forms.CharField(required=False, widget=forms.HiddenInput)
    encoding = forms.SlugField(required=False, widget=forms.HiddenInput)
    decimal = forms.ChoiceField(
        choices=[("point", "."), ("comma", ",")], required=False, widget=forms.HiddenInput
    )

    def __init__(
        self, data: Any = None, *, kind: str, questions: Sequence[dict[str, Any]] = (), **more: Any
    ) -> None:
        super().__init__(data, **more)
        if kind == Kind.LIFETIMES:
            for name in ("from_year", "to_year", "all_incidents"):
                del self.fields[name]
        self.asked = QuestionsForm([Question(**question) for question in questions], data)
        self.fields = self.asked.fields | self.fields

    def clean(self) -> None:
        self.check_order("from_year", "to_year")

    def clean_value(self) -> dict[str, dict[str, str]]:
        meanings: dict[str, dict[str, str]] = {}
        for left, meaning in self.cleaned_data["value"]:
            name, colon, written = left.partition(":")
            if not colon:
                raise ValidationError(_("Put the field’s name and a colon before %r.") % left)
            meanings.setdefault(name.strip(), {})[written.strip()] = meaning
        return meanings

    def values(self) -> dict[str, Any]:
        data = self.cleaned_data
        reading = ReadOptions(
            mapping=dict(data["map"]),
            where=tuple(
                RowFilter(left.removesuffix("!").strip(), value, left.endswith("!"))
                for left, value in data["where"]
            ),
            units=dict(data["unit"]),
            values=data["value"],
            assume=dict(data["assume"]),
            **{name: data[name] for name in ("sheet", "encoding", "decimal")},
        )
        if self.asked.is_valid():
            reading = self.asked.answered(reading)
        years = (data.get("from_year"), data.get("to_year"))
        return FileSelection(
            reading, *years, data.get("all_incidents", False), data["skip_invalid"]
        ).to_json()


def as_given(selection: dict[str, Any]) -> dict[str, Any]:
    """A stored selection in the terms of its form."""
    if "reading" not in selection:
        return selection
    reading = selection["reading"]
    given = {
        "where": [f"{one['heading']}{'!' * one['exclude']}={one['value']}" for one in reading["where"]],
        "map": [f"{name}={heading}" for name, heading in reading["mapping"].items()],
        "value": [
            f"{name}:{written}={meaning}"
            for name, meanings in reading["values"].items()
            for written, meaning in meanings.items()
        ],
        "assume": [f"{name}={value}" for name, value in reading.get("assume", {}).items()],
        "unit": [f"{name}={unit}" for name, unit in reading["units"].items()],
        **{name: reading[name] for name in ("sheet", "encoding", "decimal")},
        **{name: value for name, value in selection.items() if name != "reading"},
    }
    return {name: value for name, value in given.items() if value}


def described(values: dict[str, Any], form: type[ValuesForm]) -> list[tuple[str, str]]:
    """Labels with their values in words."""
    lines = []
    for name, field in form.base_fields.items():
        if value := values.get(name):
            labels = dict(getattr(field.widget, "choices", ()))
            if isinstance(value, dict):
                value = [f"{old} → {new}" for old, new in value.items()]
            items = value if isinstance(value, list) else [value]
            texts = [_("yes") if item is True else labels.get(item, item) for item in items]
            lines.append(
                (
                    str(field.label or name),
                    "; ".join(map(str, texts)),
                )
            )
    return lines
