"""Sections and events as spreadsheets, with headings that the import reads back."""

from collections.abc import Callable, Iterator
from typing import Any

from django.db import models
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from network.common.spreadsheets import Column, Sheet
from network.pipes.attributes import headings_of
from network.pipes.fields import entered_fields, positions_text
from network.pipes.models import (
    Damage,
    DatePrecision,
    Diagnostic,
    InsertRepair,
    Replacement,
    Section,
    Treatment,
)

_FIRST, _LAST = "section__code date code", "cost note"
#: The columns whose places programs may rely on. A model's other fields follow them.
_LEADING: dict[Any, str] = {
    Section: "code name commissioned length diameter laying material district "
    "start_node end_node observed_from retired",
    Damage: f"{_FIRST} kind cause position insert__length {_LAST}",
    InsertRepair: f"{_FIRST} length position {_LAST}",
    Diagnostic: f"{_FIRST} method anomalies_reported anomalies_confirmed extension {_LAST}",
    Treatment: f"{_FIRST} kind {_LAST}",
    Replacement: f"{_FIRST} {_LAST}",
}
#: Fields with no column of their own, which shape the other cells.
_SHAPING: dict[Any, list[str]] = {
    Section: ["commissioned_approximate", "attributes"],
    Damage: ["date_precision"],
}
COLUMNS = {
    model: entered_fields(
        model, first.split(), ["geometry", "distance", "doubtful", *_SHAPING.get(model, ())]
    )
    for model, first in _LEADING.items()
}
WIDE = ("name", "cause", "note", "laying", "method", "district", "street")
_VAGUE_DATES = {DatePrecision.YEAR.value: "%Y", DatePrecision.MONTH.value: "%Y-%m"}


def sheet_of(rows: models.QuerySet[Any]) -> Sheet:
    paths = COLUMNS[rows.model]
    fields = [_field_at(rows.model, path) for path in paths]
    headings = [
        Section._meta.verbose_name if x == "section__code" else y.verbose_name
        for x, y in zip(paths, fields, strict=True)
    ]
    columns = [
        Column(str(capfirst(x)), width=30 if y in WIDE else 14) for x, y in zip(headings, paths, strict=True)
    ]
    attributes = headings_of(rows) if rows.model is Section else []
    title = str(capfirst(rows.model._meta.verbose_name_plural))
    return Sheet(title, [*columns, *map(Column, attributes)], _worded(rows, fields, attributes))


def _field_at(model: Any, path: str) -> Any:
    name, _sign, rest = path.partition("__")
    field = model._meta.get_field(name)
    return _field_at(field.related_model, rest) if rest else field


def _wording(field: Any) -> Callable[[Any], Any] | None:
    if field.choices:
        return {value: str(label) for value, label in field.choices}.get
    if isinstance(field, models.BooleanField):
        return {True: _("yes"), False: _("no")}.get
    return positions_text if field.name == "findings" else None


def _worded(rows: models.QuerySet[Any], fields: list[Any], attributes: list[str]) -> Iterator[list[Any]]:
    paths = COLUMNS[rows.model]
    wordings = {path: words for path, field in zip(paths, fields, strict=True) if (words := _wording(field))}
    for row in rows.values(*paths, *_SHAPING.get(rows.model, ())).iterator(chunk_size=10_000):
        for path, words in wordings.items():
            row[path] = words(row[path])
        if row.get("commissioned_approximate"):
            row["commissioned"] = f"~{row['commissioned']}"
        if form := _VAGUE_DATES.get(row.get("date_precision", "")):
            row["date"] = row["date"].strftime(form)
        yield [*(row[path] for path in paths), *(row["attributes"].get(heading) for heading in attributes)]
