"""The form on an upload's page that says how the file is to be read."""

from dataclasses import dataclass, replace
from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from network.importing.attributes import is_usual_attribute
from network.importing.fields import Field
from network.importing.files.encodings import CODE_PAGES
from network.importing.models import Upload
from network.importing.options import MOST_WITHIN, WITHIN, ReadOptions, RowFilter
from network.importing.spelling import quoted
from network.importing.units import units_like
from network.importing.values.calendar import DATE_ORDERS
from network.importing.values.dates import NEARBY
from network.importing.values.numbers import DECIMAL_MARKS, Number
from network.importing.values.text import Choice

_AS_FOUND = ("", _("work it out from the file"))
_LEFT_EMPTY = "-"
_MOST_TICK_BOXES = 12
_SEPARATORS = {",": _("comma"), ";": _("semicolon"), "\t": _("tab"), "|": _("vertical bar")}
_TICK = {"class": "form-check-input"}
_YEAR = "commissioned"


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
        self.record_fields, self.extras = upload.record_kind.fields, upload.record_kind.extras
        self.samples = dict(zip(self.review["headings"], self.review["samples"], strict=True))
        self.headings = [(heading, heading) for heading in self.review["headings"]]
        self.words: dict[str, tuple[str, str]] = {}
        self.ticks: dict[str, str] = {}
        self.conditions: list[str] = []
        for field in self.record_fields:
            self._add_column(field)
        self._add_filters()
        self._add_formats()
        self.meanings: list[str] = []
        self.assumptions: list[str] = []
        self._add_gaps()
        if "attributes" in self.extras:
            self._add_attributes()
        if "placing" in self.extras:
            self._add_placing()

    def _text(self, name: str, label: Any, initial: str, **more: Any) -> None:
        self.fields[name] = forms.CharField(
            label=label, initial=initial, required=False, **{"max_length": 200, **more}
        )

    def _ticks(self, name: str, label: Any, choices: list[Any], initial: list[str]) -> None:
        self.fields[name] = forms.MultipleChoiceField(
            label=label,
            choices=choices,
            initial=initial,
            widget=forms.CheckboxSelectMultiple(_TICK),
            required=False,
        )

    def _tick(self, name: str, label: Any, initial: bool) -> None:
        self.fields[name] = forms.BooleanField(
            label=label, initial=initial, required=False, widget=forms.CheckboxInput(_TICK)
        )

    def _select(self, name: str, label: Any, choices: list[Any], initial: str) -> None:
        self.fields[name] = forms.ChoiceField(label=label, choices=choices, initial=initial, required=False)

    def _add_column(self, field: Field) -> None:
        heading = self.review["columns"].get(field.name, "")
        self._select(f"column-{field.name}", capfirst(str(field.label)), [("", "—"), *self.headings], heading)
        if heading and isinstance(field.type, Number) and field.type.unit:
            units = [
                ("", _("as the file says")),
                *((unit.name, unit.label) for unit in units_like(field.type.unit)),
            ]
            label = gettext("Unit of “%s”") % field.label
            self._select(f"unit-{field.name}", label, units, self.options.units.get(field.name, ""))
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
                choices = [(f"={value}", f"{value or gettext('empty')} ({rows})") for value, rows in counts]
                self._ticks(name, heading, choices, [f"={one.value}" for one in ticked])
                left = [one for one in left if one not in ticked]
        for one in (*left, RowFilter("", "")):
            name = f"where-{len(self.conditions)}"
            self.conditions.append(name)
            self._select(f"{name}-column", _("Column"), [("", "—"), *self.headings], one.heading)
            tests = [("", _("equals")), ("not", _("does not equal"))]
            self._select(f"{name}-test", _("Condition"), tests, "not" if one.exclude else "")
            self._text(f"{name}-value", _("Value"), one.value)

    def _add_gaps(self) -> None:
        names = [("", "—"), *((field.name, capfirst(str(field.label))) for field in self.record_fields)]
        assume = dict(self.options.assume)
        if any(field.name == _YEAR and field.if_missing for field in self.record_fields):
            year = assume.pop(_YEAR, "")
            self._text("assumed_year", _("Year to assume"), "" if year == NEARBY else year, max_length=12)
            self.fields["assumed_year"].widget.attrs["inputmode"] = "numeric"
            self._tick("nearby", _("Take it from like sections nearby instead"), year == NEARBY)
        for field, value in (*assume.items(), ("", "")):
            self.assumptions.append(name := f"assume-{len(self.assumptions)}")
            self._select(f"{name}-field", _("Field that is missing or empty"), names, field)
            self._text(f"{name}-value", _("Value to assume"), value)
        told = [
            (field, word, meaning)
            for field, meanings in self.options.values.items()
            for word, meaning in meanings.items()
            if (field, word) not in self.words.values()
        ]
        for field, word, meaning in (*told, ("", "", "")):
            self.meanings.append(name := f"meaning-{len(self.meanings)}")
            self._select(f"{name}-field", _("Field"), names, field)
            self._text(f"{name}-word", _("The file says"), word)
            self._text(f"{name}-value", _("Read it as"), meaning)
            self.fields[f"{name}-value"].widget.attrs["placeholder"] = _("empty")

    def _add_attributes(self) -> None:
        used, kept = set(self.review["columns"].values()), self.options.attributes
        spare = [
            heading
            for heading in self.review["headings"]
            if heading in kept or (heading not in used and self.samples[heading])
        ]
        if spare:
            spare.sort(key=lambda heading: not is_usual_attribute(heading))
            self._ticks("attributes", _("Other columns to keep"), [(one, one) for one in spare], list(kept))

    def _add_placing(self) -> None:
        self.fields["within"] = forms.FloatField(
            label=_("Farthest from its section, m"),
            initial=self.options.within or int(WITHIN),
            required=False,
            min_value=0.1,
            max_value=MOST_WITHIN,
        )
        self._tick("queue", _("Damages with no section wait in the planner's queue"), self.options.queue)

    def _add_formats(self) -> None:
        options = self.options
        if len(names := self.review["sheets"]) > 1:
            read = self.review.get("sheets_read", [self.review["sheet"]])
            self._ticks("sheet", _("Sheets or layers to read"), [(name, name) for name in names], read)
        self._select("date_order", _("Dates"), [_AS_FOUND, *DATE_ORDERS.items()], options.date_order)
        self._select("decimal", _("Decimal mark"), [_AS_FOUND, *DECIMAL_MARKS.items()], options.decimal)
        if self.review["is_text"]:
            pages = {options.encoding: options.encoding, "": _AS_FOUND[1], "utf-8": "UTF-8", **CODE_PAGES}
            self._select("encoding", _("Encoding"), list(pages.items()), options.encoding)
        if self.review.get("has_separator"):
            self._select("separator", _("Separator"), [_AS_FOUND, *_SEPARATORS.items()], options.separator)
        if any(field.name == "geometry" for field in self.record_fields):
            self.fields["crs"] = forms.CharField(
                label=_("Coordinate system"),
                initial=options.crs,
                required=False,
                max_length=2000,
                help_text=_("Only if the file's own is missing or wrong."),
            )

    def _column_rows(self) -> list[ColumnRow]:
        return [
            ColumnRow(
                field,
                self[f"column-{field.name}"],
                self[f"unit-{field.name}"] if f"unit-{field.name}" in self.fields else None,
                self.samples.get(self.review["columns"].get(field.name), []),
            )
            for field in self.record_fields
        ]

    def column_rows(self) -> list[ColumnRow]:
        return [row for row in self._column_rows() if row.column.initial or not row.field.tentative]

    def rare_column_rows(self) -> list[ColumnRow]:
        return [row for row in self._column_rows() if row.field.tentative and not row.column.initial]

    def attribute_boxes(self) -> list[tuple[Any, bool, list[str]]]:
        """Each with whether it is one of the usual attributes, and a few of its values."""
        boxes: Any = self["attributes"] if "attributes" in self.fields else ()
        return [(box, is_usual_attribute(box.choice_label), self.samples[box.choice_label]) for box in boxes]

    def assumption_fields(self) -> list[forms.BoundField]:
        return [self[f"{name}-{part}"] for name in self.assumptions for part in ("field", "value")]

    def meaning_fields(self) -> list[forms.BoundField]:
        return [self[f"{name}-{part}"] for name in self.meanings for part in ("field", "word", "value")]

    def word_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.words]

    def tick_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.ticks]

    def condition_fields(self) -> list[forms.BoundField]:
        return [self[f"{name}-{part}"] for name in self.conditions for part in ("column", "test", "value")]

    def format_fields(self) -> list[forms.BoundField]:
        return [
            self[name]
            for name in ("date_order", "decimal", "encoding", "separator", "crs")
            if name in self.fields
        ]

    def chosen(self) -> ReadOptions:
        """Only what the user changed becomes an option, so the rest is still checked against the values."""
        data, changed = self.cleaned_data, self.changed_data
        assume = {data[f"{name}-field"]: data[f"{name}-value"] for name in self.assumptions}
        assume[_YEAR] = NEARBY if data.get("nearby") else data.get("assumed_year") or assume.get(_YEAR, "")
        sheets = (data["sheet"] if "sheet" in changed else self.options.sheets) or [""]
        options = ReadOptions(
            sheet=sheets[0],
            more_sheets=tuple(sheets[1:]),
            assume={name: value for name, value in assume.items() if name and value},
            within=None if data.get("within") == WITHIN else data.get("within"),
            queue=data.get("queue", False),
            **{
                name: data.get(name, "") for name in ("encoding", "separator", "date_order", "decimal", "crs")
            },
        )
        if {"encoding", "separator"} & {*changed} or (
            "sheet" in changed and self.review["sheet"] not in sheets
        ):
            return options  # the headings will be others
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
        for key in self.meanings:
            if data[f"{key}-field"]:
                values.setdefault(data[f"{key}-field"], {})[data[f"{key}-word"]] = data[f"{key}-value"]
        where = [
            RowFilter(heading, value[1:]) for name, heading in self.ticks.items() for value in data[name]
        ]
        where += [
            RowFilter(data[f"{name}-column"], data[f"{name}-value"], exclude=bool(data[f"{name}-test"]))
            for name in self.conditions
            if data[f"{name}-column"]
        ]
        return replace(
            options,
            mapping=mapping,
            units={name: unit for name, unit in units.items() if unit},
            values=values,
            where=tuple(where),
            attributes=tuple(data.get("attributes", ())),
        )
