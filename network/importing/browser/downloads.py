"""Workbooks to fill in or to correct, and then import."""

from collections import defaultdict
from datetime import datetime

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from network.common.spreadsheets import Column, Sheet
from network.importing.fields import Field
from network.importing.headings import heading_of
from network.importing.kinds import RecordKind
from network.importing.models import Upload
from network.importing.problems import SheetRow
from network.importing.reviewing.review import table_of
from network.importing.spelling import as_text
from network.importing.tables import Table
from network.importing.values.dates import Date, Year
from network.importing.values.geometry import Geometry
from network.importing.values.measures import Distances
from network.importing.values.points import Point
from network.importing.values.text import Choice, Code, Flag, Label, Text


def template_sheets(kind: RecordKind) -> list[Sheet]:
    # Codes are formatted as text, or Excel drops their zeros and turns "1-2" into a date.
    columns = [
        Column(
            capfirst(heading_of(field)), "@" if isinstance(field.type, Code | Text | Label) else "General", 22
        )
        for field in kind.fields
    ]
    guide = [
        [capfirst(heading_of(field)), _("yes") if field.required else "", _what_to_write(field)]
        for field in kind.fields
    ]
    guide_columns = [
        Column(_("Column"), width=32),
        Column(_("Required")),
        Column(_("What to write"), width=100),
    ]
    return [Sheet(kind.label, columns, []), Sheet(_("Guide"), guide_columns, guide)]


def _what_to_write(field: Field) -> str:
    if isinstance(field.type, Choice):
        return "; ".join(str(field.type.labels.get(value, value)) for value in field.type.spellings)
    by_type = {
        Date: _("a date, such as 2024-01-31 or 31.01.2024"),
        Year: _("a year or a date; “before 1989” is kept as approximate"),
        Geometry: _("a line in WKT, such as LINESTRING (37.61 55.75, 37.62 55.76)"),
        Point: _("latitude and longitude, such as 55.7512, 37.6184"),
        Distances: _("metres from the start, such as 12; 40.5"),
    }
    if isinstance(field.type, Text | Code | Label):
        return _("text")
    if isinstance(field.type, Flag):
        return "; ".join([_("yes"), _("no")])
    return by_type.get(type(field.type), _("a number"))


def refused_sheets(upload: Upload) -> list[Sheet]:
    """The refused rows under their own headings, so that they can be corrected and imported as they are."""
    causes = defaultdict(list)
    for row, column, cause in upload.refusals:
        causes[row].append(f"{column}: {cause}" if column else cause)
    table = table_of(upload)
    sheets = (_refused_sheet(part, causes) for part in table.parts)
    return [sheet for sheet in sheets if sheet]


def _refused_sheet(table: Table, causes: dict[int, list[str]]) -> Sheet | None:
    rows = [
        [
            number.own if isinstance(number, SheetRow) else number,
            "; ".join(causes[number]),
            *(as_text(cell) if isinstance(cell, datetime) else cell for cell in cells),
        ]
        for number, cells in table.rows()
        if number in causes
    ]
    if not rows:
        return None
    # A row may be refused for having more cells than there are headings.
    spare = max(len(row) for row in rows) - 2 - len(table.headings)
    columns = [Column(_("Row in the file")), Column(_("Why it was refused"), width=60)]
    return Sheet(
        f"{table.place} {table.sheet.name}" if table.place else _("Refused rows"),
        columns + [Column(heading, width=18) for heading in table.headings + [""] * spare],
        rows,
    )
