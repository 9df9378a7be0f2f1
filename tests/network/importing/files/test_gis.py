import json
import sqlite3
from contextlib import closing, suppress
from functools import cache
from xml.sax.saxutils import escape

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from network.importing.fields import Field
from network.importing.files import sheets
from network.importing.files.layers import DRIVERS, gdal
from network.importing.problems import FileRefused
from network.importing.values.geometry import Geometry
from network.importing.values.numbers import Number
from network.importing.values.text import Code, Text
from tests.network.importing.samples import (
    as_csv,
    as_xlsx,
    as_zip,
    layer_parts,
    parts_of,
    read,
    shapefile_parts,
)

FIELDS = [
    Field("code", "code", Code(), required=True),
    Field("street", "street", Text()),
    Field("size", "size", Number()),
    Field("geometry", "geometry", Geometry()),
]
ROWS = [("007", "Лесная улица", 12.5), ("8", "Садовая", 40.0)]


def line(number):
    return [[39.0, 55.0 + number / 1000], [39.001, 55.0]]


def written(driver, file, **options):
    def save(rows):
        columns = dict(zip(("code", "street", "size"), zip(*rows, strict=True), strict=True))
        parts = layer_parts(driver, file, columns, map(line, range(len(rows))), "EPSG:4326", **options)
        return parts[file] if len(parts) == 1 else as_zip(parts)

    return save


def as_esri(rows, **more):
    types = {"code": "String", "street": "String", "size": "Double"}
    features = [
        {"attributes": dict(zip(types, row, strict=True)), "geometry": {"paths": [line(number)]}}
        for number, row in enumerate(rows)
    ]
    fields = [{"name": name, "type": f"esriFieldType{kind}"} for name, kind in types.items()]
    return json.dumps(
        {"features": features, "fields": fields, "spatialReference": {"wkid": 4326}, **more}
    ).encode()


def as_described_kml(rows):
    """As ArcGIS writes it."""
    marks = ""
    for number, row in enumerate(rows):
        cells = "".join(
            f"<tr><td>{f.name}</td><td>{value}</td></tr>" for f, value in zip(FIELDS, row, strict=False)
        )
        points = " ".join(f"{x},{y}" for x, y in line(number))
        marks += f'<Placemark id="ID_{number}"><description>{escape(f"<table>{cells}</table>")}</description>'
        marks += f"<LineString><coordinates>{points}</coordinates></LineString></Placemark>"
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{marks}</Document></kml>'.encode()


FORMATS = {
    "shapefile": written("ESRI Shapefile", "a.shp", encoding="cp1251"),
    "dbf": lambda rows: shapefile_parts(["code", "street", "size"], [(row, line(0)) for row in rows])[
        "pipes.dbf"
    ],
    "geopackage": written("GPKG", "a.gpkg"),
    "kml": written("LIBKML", "a.kml"),
    "described kml": as_described_kml,
    "mif": written(
        "MapInfo File",
        "a.mif",
        dataset_options={"ENCODING": "CP1251", "FORMAT": "MIF"},
        layer_options={"ENCODING": "CP1251"},
    ),
    "tab": written("MapInfo File", "a.tab", layer_options={"ENCODING": "CP1251"}),
    "esri": as_esri,
    "zipped csv": lambda rows: as_zip({"a/b.csv": as_csv([["code", "street", "size"], *rows])}),
    "zipped workbook": lambda rows: as_zip({"b.xlsx": as_xlsx([["code", "street", "size"], *rows])}),
}
each_format = pytest.mark.parametrize("name", FORMATS)
a_row = st.tuples(
    st.from_regex(r"0?[1-9]{1,4}", fullmatch=True),
    st.sampled_from(["Лесная улица", "Мира, 5", "Main St", "ТК-1"]),
    st.integers(1, 10**6).map(lambda number: number / 4),
)


@cache
def sample(name):
    return FORMATS[name](ROWS)


@each_format
@settings(derandomize=True, max_examples=5, deadline=None)
@given(st.lists(a_row, min_size=1, max_size=4))
def test_what_is_saved_is_read_back(name, rows):
    found = read(FORMATS[name](rows), FIELDS, decimal="point")
    assert [tuple(values[key] for key in ("code", "street", "size")) for _number, values in found] == rows
    if "zipped" not in name and name != "dbf":
        last = found.values["geometry"][-1]["coordinates"][0]
        assert last == pytest.approx(line(len(rows) - 1)[0], abs=2e-6)


@each_format
@settings(derandomize=True, max_examples=12, deadline=None)
@given(st.floats(0, 1), st.binary(max_size=3), st.booleans())
def test_a_damaged_file_gives_no_more_rows_than_it_had_or_a_refusal(name, share, noise, cut):
    def damaged(content):
        at = int(share * len(content))
        return content[:at] + noise + (b"" if cut else content[at + len(noise) :])

    content = sample(name)
    if content.startswith(b"PK"):
        content = as_zip(
            {member: damaged(part) if len(part) > 10 else part for member, part in parts_of(content).items()}
        )
    else:
        content = damaged(content)
    with suppress(FileRefused):
        assert len(read(content, FIELDS)) <= len(ROWS) + 1


@each_format
def test_a_file_with_too_many_rows_is_refused(name, monkeypatch):
    monkeypatch.setattr(sheets, "MAX_ROWS", 1)
    with pytest.raises(FileRefused, match="over 1 rows"):
        read(sample(name), FIELDS)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"<kml>" + b"<Folder>" * 100, "nested over 64"),
        (b'{"features": [{"properties": {"a": ' + b"[" * 100 + b"]" * 100 + b"}}]}", "nested over 64"),
        (b'{"features": ' + b"[" * 200_000, "nested over 64"),
        (b"<kml>" + b"<Folder/>" * 600, "500 layers"),
        (as_zip({f"{number}.csv": "code\n1" for number in range(600)}), "500 layers"),
        (as_zip({"inner.zip": as_zip({"a.csv": "code\n1"})}), "not supported"),
        (as_zip({"inner.xlsx": as_zip({"a.csv": "code\n1"})}), "archive inside an archive"),
        (b'<!DOCTYPE kml [<!ENTITY a "b">]><kml>&a;</kml>', "document type"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_past_a_limit_of_nesting_is_refused(content, cause):
    with pytest.raises(FileRefused, match=cause):
        read(content, FIELDS)


def test_gdal_keeps_no_driver_that_follows_a_file_elsewhere():
    assert set(gdal().list_drivers()) == DRIVERS


def test_a_file_that_points_at_another_does_not_bring_it_in(tmp_path):
    (other := tmp_path / "other.kml").write_bytes(sample("kml"))
    link = f"<NetworkLink><Link><href>{other}</href></Link></NetworkLink>".encode()
    linking = as_described_kml(ROWS[:1]).replace(b"</Document>", link + b"</Document>")
    assert read(linking, FIELDS).values["code"] == ["007"]
    view = f'!Table\n!Version 100\nOpen Table "{tmp_path}/other" Hide\nCreate View a As Select * From other'
    with pytest.raises(FileRefused, match="points to other files"):
        read(as_zip({"a.tab": view, "a.dat": "x"}), FIELDS)
    layer = f'<OGRVRTDataSource><OGRVRTLayer name="a"><SrcDataSource>{other}</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>'  # noqa: E501
    with pytest.raises(FileRefused, match="cannot be read"):
        read(as_zip({"a.mif": layer, "a.mid": "x"}), FIELDS)


def test_a_geopackages_views_are_named_and_not_run(tmp_path, run):
    (path := tmp_path / "a.gpkg").write_bytes(sample("geopackage"))
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.execute("CREATE VIEW copied AS SELECT fid, 'V' || code AS code, size FROM a")
        database.execute("INSERT INTO gpkg_contents (table_name, data_type) VALUES ('copied', 'attributes')")
    result = run("sections", path, "--all-sheets", "--assume", "commissioned=1990", "--map", "diameter=")
    assert "2 added" in result.out
    assert "not used: “copied”" in result.err


def test_an_export_that_its_server_cut_short_is_pointed_out():
    assert "only some" in read(as_esri(ROWS, exceededTransferLimit=True), FIELDS).warnings[0]


@pytest.mark.parametrize(
    ("text", "page", "declared"), [("béton", "cp1252", "1252"), ("Łódź", "cp1250", "1250")]
)
def test_a_code_page_that_is_declared_truly_is_believed(text, page, declared):
    parts = shapefile_parts(["code", "street"], [(["1", text], line(0))], page) | {"pipes.cpg": declared}
    rows = read(as_zip(parts), FIELDS)
    assert (rows.values["street"], rows.warnings) == ([text], [])


def test_a_shapefile_needs_its_attributes_but_not_its_index():
    parts = shapefile_parts(["code"], [(["1"], line(0))])
    assert read(as_zip({name: parts[name] for name in ("pipes.shp", "pipes.dbf")}), FIELDS).numbers == [1]
    with pytest.raises(FileRefused, match=r"pipes\.dbf is missing"):
        read(as_zip({"pipes.shp": parts["pipes.shp"]}), FIELDS)
