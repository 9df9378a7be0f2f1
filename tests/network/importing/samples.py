"""A small table and the ways to save it, shared by the import tests."""

import csv
import io
import tempfile
import warnings
import zipfile
from datetime import date
from pathlib import Path
from xml.sax.saxutils import escape

import numpy as np
import openpyxl
import shapely
import xlwt

from network.importing.fields import Field
from network.importing.files.layers import gdal
from network.importing.options import ReadOptions
from network.importing.rows import read_rows
from network.importing.values.dates import Date
from network.importing.values.numbers import Number
from network.importing.values.text import Code, Text

FIELDS = [
    Field("code", "code", Code(), ["Номер участка"], required=True),
    Field("length", "length", Number("m", typical=(1, 5000)), ["Длина"], required=True),
    Field("date", "date", Date(), ["Дата"]),
    Field("name", "name", Text(), ["Улица"]),
]
HEADINGS = ["Номер участка", "Длина, м", "Дата", "Улица"]
BODY = [["0103", 1250.5, date(2007, 8, 16), "Лесная, 5"], [104, 42, date(2012, 1, 2), "Садовая"]]
EXPECTED = {
    "code": ["0103", "104"],
    "length": [1250.5, 42],
    "date": [date(2007, 8, 16), date(2012, 1, 2)],
    "name": ["Лесная, 5", "Садовая"],
}
ERRORS = ("#REF!", "#DIV/0!")


def as_csv(rows, separator=",", encoding="utf-8", line_end="\n", **dialect):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=line_end, **dialect).writerows(rows)
    return text.getvalue().encode(encoding)


def as_xlsx(rows=None, *, sheets=None, edit=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, content in (sheets or {"Лист1": rows}).items():
        sheet = book.create_sheet(name)
        for row in content:
            sheet.append(row)
    if edit:
        edit(book.worksheets[-1])
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def as_xls(rows, dates_from_1904=False):
    book = xlwt.Workbook()
    book.dates_1904 = dates_from_1904
    sheet = book.add_sheet("Лист1")
    for r, row in enumerate(rows):
        for c, value in enumerate(row):
            style = xlwt.easyxf(num_format_str="DD.MM.YYYY" if isinstance(value, date) else "General")
            if value in ERRORS:
                sheet.row(r).set_cell_error(c, value)
            else:
                sheet.write(r, c, value, style)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def ods_error(text, more=""):
    """As LibreOffice saves it."""
    kind = 'office:value-type="string" office:string-value="" calcext:value-type="error"'
    return f"<table:table-cell {more} {kind}><text:p>{text}</text:p></table:table-cell>".encode()


def as_ods(rows, after="", settings=""):
    def cell(value):
        if isinstance(value, bytes):  # the cell's own XML
            return value.decode()
        if value in ERRORS:
            return ods_error(value).decode()
        if isinstance(value, date):
            return f'<table:table-cell office:value-type="date" office:date-value="{value}"/>'
        if isinstance(value, str):
            text = f"<text:p>{escape(value)}</text:p>"
            return f'<table:table-cell office:value-type="string">{text}</table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>{settings}"
        f'<table:table table:name="Лист1" table:style-name="ta1">{body}{after}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return as_zip({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


def as_zip(parts):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return saved.getvalue()


def parts_of(content):
    archive = zipfile.ZipFile(io.BytesIO(content))
    return {name: archive.read(name) for name in archive.namelist()}


def layer_parts(driver, file, columns, lines, crs=None, **options):
    """The files that GDAL writes for one layer, by name."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        gdal().raw.write(
            f"{folder}/{file}",
            shapely.to_wkb([shapely.LineString(line) for line in lines]),
            [
                np.array(values, dtype=object if isinstance(values[0], str) else None)
                for values in columns.values()
            ],
            list(columns),
            driver=driver,
            geometry_type="LineString",
            crs=crs,
            **options,
        )
        return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def shapefile_parts(headings, features, encoding="utf-8", stem="pipes"):
    """`features` are (attributes, line) pairs. There is no .cpg."""
    attributes, lines = zip(*features, strict=True)
    columns = dict(zip(headings, zip(*attributes, strict=True), strict=True))
    parts = layer_parts("ESRI Shapefile", f"{stem}.shp", columns, lines, encoding=encoding)
    return {name: part for name, part in parts.items() if not name.endswith(".cpg")}


def read(content, fields=FIELDS, **options):
    return read_rows(content, fields, ReadOptions(**options))


def read_column(value_type, cells, heading="value", separator=";", **options):
    """Cells under one heading: text goes through CSV, and anything else through a workbook."""
    rows = [["key", heading], *(["k", cell] for cell in cells)]
    content = as_csv(rows, separator) if all(isinstance(cell, str) for cell in cells) else as_xlsx(rows)
    fields = [Field("key", "key", Text()), Field("value", "value", value_type)]
    return read(content, fields, mapping={"value": heading}, **options)


def values_of(value_type, cells, **options):
    rows = read_column(value_type, cells, **options)
    assert rows.problems == []
    return rows.values["value"]


def refusal_of(value_type, cell, **options):
    (problem,) = read_column(value_type, [cell], **options).problems
    return problem.cause
