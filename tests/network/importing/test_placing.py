import pyproj
import pytest

from network.crews.models import DamageReport
from network.pipes.models import Damage, Section
from tests.support.records import make_section

TO_DEGREES = pyproj.Transformer.from_crs(32637, 4326, always_xy=True).transform
UTM = ("--crs", "EPSG:32637")


def at(east, north):
    return f"{500_000 + east},{6_200_000 + north}"


@pytest.fixture(autouse=True)
def street(network):
    """Two mains 6 m apart, and a third 40 m off."""
    for code, north, diameter, material in (
        ("A", 0, 200, "steel"),
        ("B", 6, 100, "PE"),
        ("C", 46, 300, "steel"),
    ):
        points = [list(TO_DEGREES(500_000 + east, 6_200_000 + north)) for east in (0, 100)]
        line = {"type": "LineString", "coordinates": points}
        make_section(network, code, length=100, diameter=diameter, material=material, geometry=line)


@pytest.mark.parametrize(
    ("north", "diameter", "material", "expected"),
    [
        (-1, "", "", ("A", False)),
        (2.5, "", "", ("A", True)),
        (2.5, 108, "", ("B", False)),
        (2.5, "", "pe", ("B", False)),
        (2.5, 200, "", ("A", False)),
        (2.5, 600, "", ("A", True)),
        (18, 300, "", ("B", True)),
    ],
)
def test_the_logs_diameter_or_material_settles_only_a_near_tie(run, north, diameter, material, expected):
    run("damages", f"date,x,y,diameter,material\n2001-05-05,{at(30, north)},{diameter},{material}\n", *UTM)
    assert Damage.objects.values_list("section__code", "doubtful", "position").get() == (*expected, 30)


@pytest.mark.parametrize(
    ("heading", "cell", "options"),
    [
        ("Координаты", "55.945 39.0005", ()),
        ("Location", "Main St 5 (39.0005, 55.945)", ()),
        ("WKT", "POINT (39.0005 55.945)", ()),
        ("Широта;Долгота", "55,945;39,0005", ()),
        ("Широта;Долгота", "55°56′42″ с.ш.;39°0′1,8″ в.д.", ()),
        ("X;Y", "6 199 951,5;500 031,2", UTM),
        ("Latitude;Longitude", "55.945;39.0005", UTM),
    ],
)
def test_a_point_is_the_same_however_it_is_written(run, heading, cell, options):
    assert not run("damages", f"date;{heading}\n2001-05-05;{cell}\n", "--within", "100", *options).failure
    assert Damage.objects.values_list("longitude", "latitude").get() == pytest.approx(
        (39.0005, 55.945), abs=3e-4
    )


@pytest.mark.parametrize("code", ["7", ""])
def test_a_damage_that_a_planner_moved_stays_there_when_the_log_is_imported_again(run, code):
    log = f"code,date,x,y\n{code},2001-05-05,{at(30, 2.5)}\n"
    run("damages", log, *UTM)
    damage = Damage.objects.get()
    damage.section, damage.doubtful = Section.objects.get(code="B"), False
    damage.save()
    assert "0 added, 0 changed, 1 unchanged" in run("damages", log, *UTM).out


def test_a_log_with_codes_needs_no_coordinate_system_and_keeps_its_points_if_it_has_one(run):
    log = f"section,date,x,y\nB,2001-05-05,{at(30, 0)}\nC,2002-05-05,{at(30, 0)}\n"
    assert "not used: “x”, “y”" in run("damages", log).err
    assert "Row 3, column “x”: the point is over 30 m" in run("damages", log, *UTM).err
    assert list(Damage.objects.order_by("pk").values_list("section__code", "distance")) == [
        ("B", 6),
        ("C", None),
    ]


def test_damages_with_no_section_wait_in_the_queue_once_and_leave_it_when_placed(run):
    log = f"section,date,x,y,address,cause\n,2001,{at(30, -45)},,rust\n"
    log += "Z,2002-05-05,,,Mill St,\nA,2003-05-05,,,,\n"
    assert "--queue" in run("damages", log, *UTM).err
    for _ in range(2):
        assert not run("damages", log, *UTM, "--queue").failure
    reports = DamageReport.objects.order_by("pk")
    assert list(reports.values_list("date_precision", "cause", "place", "damage")) == [
        ("year", "rust", "", None),
        ("day", "", "Mill St; Section “Z” in the log", None),
    ]
    run("damages", log, *UTM, "--queue", "--within", "50")
    assert [report.status for report in reports.all()] == ["placed", "waiting"]
    assert Damage.objects.count() == 2


def test_a_plans_own_coordinates_beside_codes_are_not_stored_as_degrees(run):
    assert "not used: “x”, “y”" in run("damages", "section,date,x,y\nA,2001-05-05,12.5,7.5\n").err
    assert Damage.objects.get().longitude is None


def test_a_network_with_no_lines_says_so(run):
    Section.objects.update(geometry=None)
    assert (
        "no section of this network is on the map"
        in run("damages", "date,lat,lon\n2001-05-05,55.9,39.1\n").failure
    )


def test_addresses_are_not_taken_for_points(run):
    assert "--map section=" in run("damages", "date,location\n2001-05-05,Mill St 5\n").failure
