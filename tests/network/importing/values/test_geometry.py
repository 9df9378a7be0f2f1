import json

import pyproj
import pytest

from network.importing.fields import Field
from network.importing.problems import Ambiguous, FileRefused
from network.importing.values.geometry import Geometry, length_on_ground
from network.importing.values.text import Code, Text
from tests.network.importing.samples import as_zip, read, refusal_of, shapefile_parts, values_of

FIELDS = [
    Field("code", "code", Code(), required=True),
    Field("name", "name", Text()),
    Field("geometry", "g", Geometry()),
]
LINE = {"type": "LineString", "coordinates": [[39.0, 55.0], [39.0, 55.001]]}
# In UTM zone 37N the false easting lies on 39° E, and 55° N is 6,094,791.42 m from the equator.
UTM_LINE = [[500_000, 6_094_791.42], [500_000, 6_094_902.70]]


def assert_is_the_line(geometry):
    assert geometry["type"] == "LineString"
    for point, expected in zip(geometry["coordinates"], LINE["coordinates"], strict=True):
        assert point == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    "cell",
    [
        "LINESTRING (39 55, 39 55.001)",
        "LineStringZ(39 55 120,39 55.001 121)",
        "MULTILINESTRING ((39 55, 39 55.001))",
        "SRID=32637;LINESTRING(500000 6094791.42, 500000 6094902.70)",
        json.dumps(LINE),
    ],
)
def test_a_line_in_a_cell_becomes_geojson_in_degrees(cell):
    assert_is_the_line(values_of(Geometry(), [cell])[0])


def test_a_line_of_several_parts_keeps_them():
    (geometry,) = values_of(Geometry(), ["MULTILINESTRING ((1 2, 3 4), (5 6, 7 8))"])
    assert geometry == {"type": "MultiLineString", "coordinates": [[[1, 2], [3, 4]], [[5, 6], [7, 8]]]}


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("POINT (39 55)", "is a line"),
        ("LINESTRING (39 55)", "two points"),
        ("LINESTRING (39,5 55,5, 39,6 55,6)", "not a line"),
        ("MULTILINESTRING ((1 2, 3 4), (5 6)", "not a line"),
        ('{"type": "LineString", "coordinates": ["12", "34"]}', "not a line"),
    ],
)
def test_what_is_not_a_line_is_refused(cell, cause):
    assert cause in refusal_of(Geometry(), cell)


@pytest.mark.parametrize("encoding", ["utf-8", "cp1251", "cp866"])
def test_a_zipped_shapefile_is_read_in_its_own_projection_and_code_page(encoding):
    parts = shapefile_parts(["code", "name"], [(["7", "Лесная улица"], UTM_LINE)], encoding)
    rows = read(as_zip(parts | {"pipes.prj": pyproj.CRS(32637).to_wkt("WKT1_ESRI")}), FIELDS)
    assert (rows.numbers, rows.values["name"]) == ([1], ["Лесная улица"])
    assert_is_the_line(rows.values["geometry"][0])


@pytest.mark.parametrize("projection", [{}, {"pipes.prj": 'LOCAL_CS["Plan",UNIT["metre",1]]'}])
def test_a_projection_that_is_missing_or_local_is_asked_for(projection):
    content = as_zip(shapefile_parts(["code"], [(["7"], UTM_LINE)]) | projection)
    with pytest.raises(Ambiguous, match="EPSG"):
        read(content, FIELDS)
    assert_is_the_line(read(content, FIELDS, crs="EPSG:32637").values["geometry"][0])


@pytest.mark.parametrize("part", ["pipes.shp", "pipes.dbf"])
def test_a_cut_off_shapefile_is_refused(part):
    parts = shapefile_parts(["code"], [(["7"], UTM_LINE), (["8"], UTM_LINE)])
    with pytest.raises(FileRefused, match="cannot be read"):
        read(as_zip(parts | {part: parts[part][:-30]}), FIELDS)


def test_a_system_with_only_an_ellipsoid_is_taken_as_it_is_with_a_warning():
    content = as_zip(shapefile_parts(["code"], [(["7"], UTM_LINE)]))
    rows = read(content, FIELDS, crs="+proj=tmerc +lon_0=39 +x_0=500000 +ellps=krass")
    assert rows.values["geometry"][0]["coordinates"][0][0] == 39
    assert "states no shift" in rows.warnings[0]
    assert read(content, FIELDS, crs="EPSG:28407").warnings == []


def test_a_system_that_names_a_file_is_not_used(tmp_path):
    (tmp_path / "own").write_text("<1> +proj=utm +zone=37 +datum=WGS84 <>")
    content = as_zip(
        shapefile_parts(["code"], [(["7"], UTM_LINE)]) | {"pipes.prj": f"+init={tmp_path}/own:1"}
    )
    with pytest.raises(Ambiguous, match="not known"):
        read(content, FIELDS)


def test_geojson_is_read_in_the_projection_that_it_names():
    document = {
        "type": "FeatureCollection",
        "crs": {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32637"}},
        "features": [
            {"properties": {"code": 7}, "geometry": {"type": "LineString", "coordinates": UTM_LINE}},
            {"properties": {"code": "08"}, "geometry": None},
        ],
    }
    values = read(json.dumps(document).encode(), FIELDS).values
    assert (values["code"], values["geometry"][1]) == (["7", "08"], None)
    assert_is_the_line(values["geometry"][0])


def test_the_length_on_the_ground_agrees_with_the_ellipsoid():
    exact = pyproj.Geod(ellps="WGS84").line_length([39, 39.01, 39.01], [55, 55, 55.004])
    line = {"type": "LineString", "coordinates": [[39, 55], [39.01, 55], [39.01, 55.004]]}
    assert length_on_ground(line) == pytest.approx(exact, rel=1e-5)
