"""Sections and events as spreadsheets, with headings that the import reads back."""

from collections.abc import Iterator
from typing import Any

from django.db.models import F, QuerySet, Value
from django.utils.text import capfirst

from network.common.spreadsheets import Column, Sheet
from network.pipes.models import Damage, Diagnostic, InsertRepair, Replacement, Section

_FIRST, _LAST = "section__code date code", "cost note"
COLUMNS: dict[Any, str] = {
    Section: "code name commissioned length diameter laying material district "
    "start_node end_node observed_from retired",
    Damage: f"{_FIRST} kind cause position insert__length {_LAST}",
    InsertRepair: f"{_FIRST} length position {_LAST}",
    Diagnostic: f"{_FIRST} method anomalies_reported anomalies_confirmed extension {_LAST}",
    Replacement: f"{_FIRST} {_LAST}",
}
WIDE = ("name", "cause", "note", "laying", "method", "district")


def sheet_of(rows: QuerySet[Any]) -> Sheet:
    paths = COLUMNS[rows.model].split()
    fields = [_field_at(rows.model, path) for path in paths]
    headings = [
        Section._meta.verbose_name if x == "section__code" else y.verbose_name
        for x, y in zip(paths, fields, strict=True)
    ]
    columns = [
        Column(str(capfirst(x)), width=30 if y in WIDE else 14) for x, y in zip(headings, paths, strict=True)
    ]
    return Sheet(str(capfirst(rows.model._meta.verbose_name_plural)), columns, _worded(rows, paths, fields))


def _field_at(model: Any, path: str) -> Any:
    name, _, rest = path.partition("__")
    field = model._meta.get_field(name)
    return _field_at(field.related_model, rest) if rest else field


def _worded(rows: QuerySet[Any], paths: list[str], fields: list[Any]) -> Iterator[list[Any]]:
    words = {
        index: {value: str(label) for value, label in field.choices}
        for index, field in enumerate(fields)
        if field.choices
    }
    approximate = F("commissioned_approximate") if rows.model is Section else Value(False)
    for *row, is_approximate in rows.values_list(*paths, approximate).iterator(chunk_size=10_000):
        for index, labels in words.items():
            row[index] = labels.get(row[index], "")
        if is_approximate:
            year = paths.index("commissioned")
            row[year] = f"~{row[year]}"
        yield row
