from dataclasses import dataclass, replace
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from network.importing.fields import Field
from network.importing.files.encodings import CODE_PAGES
from network.importing.files.opening import check_size
from network.importing.kinds import record_kinds
from network.importing.models import Upload
from network.importing.options import ReadOptions, RowFilter
from network.importing.problems import FileRefused
from network.importing.spelling import quoted
from network.importing.units import heading_unit, units_like
from network.importing.values.dates import DATE_ORDERS
from network.importing.values.numbers import DECIMAL_MARKS, Number
from network.importing.values.text import Choice
from network.pipes.models import Network

_AS_FOUND = ("", _("work it out from the file"))
_LEFT_EMPTY = "-"
_MOST_TICK_BOXES = 12


class UploadForm(forms.Form):
    kind = forms.ChoiceField(
        label=_("What the file holds"),
        choices=lambda: [(name, kind.label) for name, kind in record_kinds().items()],
    )
    network = forms.ModelChoiceField(
        Network.objects.all(), label=_("Network"), required=False, empty_label=None
    )
    file = forms.FileField(label=_("File"), max_length=255)

    def clean_file(self) -> UploadedFile:
        file: UploadedFile = self.cleaned_data["file"]
        try:
            check_size(file.size or 0)
        except FileRefused as refusal:
            raise forms.ValidationError(str(refusal)) from None
        return file

    def clean(self) -> None:
        kind = record_kinds().get(self.cleaned_data.get("kind", ""))
        if kind and not kind.in_network:
            self.cleaned_data["network"] = None
        elif kind and not self.cleaned_data.get("network"):
            self.add_error("network", _("These records belong to a network. Create one first."))


@dataclass(frozen=True)
class ColumnRow:
    field: Field
    column: forms.BoundField
    unit: forms.BoundField | None
    samples: list[str]


class ReadingForm(forms.Form):
    """Everything in `ReadOptions`, offered with the choices that the upload's review found."""

    def __init__(self, upload: Upload, data: Any = None) -> None:
        super().__init__(data, label_suffix="")
        self.review, self.options = upload.review, upload.read_options
        self.record_fields = upload.record_kind.fields
        self.headings = [(heading, heading) for heading in self.review["headings"]]
        self.words: dict[str, tuple[str, str]] = {}
        self.ticks: dict[str, str] = {}
        self.conditions: list[str] = []
        for field in self.record_fields:
            self._add_column(field)
        self._add_filters()
        self._add_formats()

    def _select(self, name: str, label: Any, choices: list[Any], initial: str) -> None:
        self.fields[name] = forms.ChoiceField(label=label, choices=choices, initial=initial, required=False)

    def _add_column(self, field: Field) -> None:
        heading = self.review["columns"].get(field.name, "")
        self._select(f"column-{field.name}", capfirst(str(field.label)), [("", "—"), *self.headings], heading)
        if heading and isinstance(field.type, Number) and field.type.unit:
            found = heading_unit(heading, field.type.unit).name
            units = [(unit.name, unit.label) for unit in units_like(field.type.unit)]
            label = gettext("Unit of “%s”") % field.label
            self._select(f"unit-{field.name}", label, units, self.options.units.get(field.name, found))
        if isinstance(field.type, Choice):
            meanings = [
                ("", "—"),
                *((value, field.type.labels.get(value, value)) for value in field.type.spellings),
            ]
            told = self.options.values.get(field.name, {})
            for word in self.review["strange_words"].get(field.name, ()):
                name = f"word-{len(self.words)}"
                self.words[name] = field.name, word
                initial = told[word] or _LEFT_EMPTY if word in told else ""
                label = f"{capfirst(str(field.label))}: {quoted(word)}"
                self._select(name, label, [*meanings, (_LEFT_EMPTY, gettext("leave empty"))], initial)

    def _add_filters(self) -> None:
        left = list(self.options.where)
        for heading, counts in self.review["distinct"]:
            ticked = [
                one
                for one in left
                if one.heading == heading and not one.exclude and one.value in dict(counts)
            ]
            sorts_rows = 1 < len(counts) <= _MOST_TICK_BOXES and 2 * len(counts) <= sum(
                rows for _value, rows in counts
            )
            if ticked or sorts_rows:
                name = f"only-{len(self.ticks)}"
                self.ticks[name] = heading
                # The prefix keeps an empty cell apart from a box that is not ticked.
                self.fields[name] = forms.MultipleChoiceField(
                    label=heading,
                    choices=[
                        (f"={value}", f"{value or gettext('empty')} ({rows})") for value, rows in counts
                    ],
                    initial=[f"={one.value}" for one in ticked],
                    widget=forms.CheckboxSelectMultiple({"class": "form-check-input"}),
                    required=False,
                )
                left = [one for one in left if one not in ticked]
        for one in (*left, RowFilter("", "")):
            name = f"where-{len(self.conditions)}"
            self.conditions.append(name)
            self._select(f"{name}-column", _("Column"), [("", "—"), *self.headings], one.heading)
            tests = [("", _("equals")), ("not", _("does not equal"))]
            self._select(f"{name}-test", _("Condition"), tests, "not" if one.exclude else "")
            self.fields[f"{name}-value"] = forms.CharField(
                label=_("Value"), initial=one.value, required=False, max_length=200
            )

    def _add_formats(self) -> None:
        options = self.options
        if len(self.review["sheets"]) > 1:
            self._select(
                "sheet", _("Sheet"), [(name, name) for name in self.review["sheets"]], self.review["sheet"]
            )
        self._select("date_order", _("Dates"), [_AS_FOUND, *DATE_ORDERS.items()], options.date_order)
        self._select("decimal", _("Decimal mark"), [_AS_FOUND, *DECIMAL_MARKS.items()], options.decimal)
        if self.review["is_text"]:
            pages = {options.encoding: options.encoding, "": _AS_FOUND[1], "utf-8": "UTF-8", **CODE_PAGES}
            self._select("encoding", _("Encoding"), list(pages.items()), options.encoding)
        if "geometry" in self.review["columns"]:
            self.fields["crs"] = forms.CharField(
                label=_("Coordinate system"),
                initial=options.crs,
                required=False,
                max_length=2000,
                help_text=_("Only if the file's own is missing or wrong."),
            )

    def column_rows(self) -> list[ColumnRow]:
        samples = dict(zip(self.review["headings"], self.review["samples"], strict=True))
        return [
            ColumnRow(
                field,
                self[f"column-{field.name}"],
                self[f"unit-{field.name}"] if f"unit-{field.name}" in self.fields else None,
                samples.get(self.review["columns"].get(field.name), []),
            )
            for field in self.record_fields
        ]

    def word_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.words]

    def tick_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.ticks]

    def condition_fields(self) -> list[forms.BoundField]:
        return [self[f"{name}-{part}"] for name in self.conditions for part in ("column", "test", "value")]

    def format_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in ("date_order", "decimal", "encoding", "crs") if name in self.fields]

    def chosen(self) -> ReadOptions:
        """Only what the user changed becomes an option, so the rest is still checked against the values."""
        data, changed = self.cleaned_data, self.changed_data
        if "sheet" in changed or "encoding" in changed:  # the headings will be others
            return ReadOptions(sheet=data.get("sheet", ""), encoding=data.get("encoding", ""))
        mapping, units = dict(self.options.mapping), dict(self.options.units)
        for name in (field.name for field in self.record_fields):
            if f"column-{name}" in changed:
                mapping[name] = data[f"column-{name}"]
                units.pop(name, None)
            if f"unit-{name}" in changed:
                units[name] = data[f"unit-{name}"]
        values: dict[str, dict[str, str]] = {}
        for key, (name, word) in self.words.items():
            if data[key]:
                values.setdefault(name, {})[word] = "" if data[key] == _LEFT_EMPTY else data[key]
        where = [
            RowFilter(heading, value[1:]) for name, heading in self.ticks.items() for value in data[name]
        ]
        where += [
            RowFilter(data[f"{name}-column"], data[f"{name}-value"], exclude=bool(data[f"{name}-test"]))
            for name in self.conditions
            if data[f"{name}-column"]
        ]
        formats = {name: data.get(name, "") for name in ("date_order", "decimal", "crs")}
        return replace(
            self.options, mapping=mapping, units=units, values=values, where=tuple(where), **formats
        )
