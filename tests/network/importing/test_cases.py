"""Small invented files of the kinds that utilities keep, each by command and in the browser."""

import argparse
import shlex
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from network.importing.arguments import read_options
from network.importing.command import ImportCommand
from network.pipes.models import Damage, Section
from tests.network.importing.visits import Visit

approx = pytest.approx
FILES = Path(__file__).parent / "cases"
BEFORE = {"sections": None, "again": "base.csv", "damages": "base.csv", "map": "base-map.geojson"}


@dataclass
class Case:
    file: str
    use: str
    options: str
    stored: dict
    # Each is a list of words that one line must have together.
    says: list = field(default_factory=list)
    never: str = "\0"


def near(*lengths):
    return approx(list(lengths), rel=0.002)


def days(*texts):
    return [date.fromisoformat(text) for text in texts]


def line(*points):
    return {"type": "LineString", "coordinates": [approx(point, abs=1e-5) for point in points]}


class StartsWith(list):
    def __eq__(self, other):
        return list(self) == other[: len(self)]


THREE = {
    "code": ["S1", "S2", "S3"],
    "commissioned": [1975, 1988, 2004],
    "length": [120, 80, 45],
    "diameter": [200, 150, 100],
}
S1_LINE = line([39.160113, 55.945271], [39.162034, 55.945269])
DRAWN = THREE | {"geometry": StartsWith([S1_LINE])}
RUSSIAN = {"material": ["сталь", "чугун", "полиэтилен"]}
SIX = {"commissioned": [1975, 1988, 2004, 1969, 1993, 2011], "length": [120, 80, 45, 60, 150, 35]}
YEARLY = {
    "code": ["19-1", "19-2", "20-1", "20-2", "21-1"],
    "section__code": ["S1", "S2", "S1", "S3", "S2"],
    "date": days("2019-02-14", "2019-11-23", "2020-01-17", "2020-12-25", "2021-03-19"),
}
PLACED = {
    "code": ["1", "2", "5", "6", "7"],
    "section__code": ["P1", "P1", "P3", "P4", "P6"],
    "doubtful": [False, True, False, False, False],
    "distance": StartsWith([2, 9.8, 10]),
    "position": StartsWith([50, 120]),
}
UNPLACED = [["doubtful", "P1", "9.8", "P2", "10.2"], ["nearest section", "42 m"], ["0, 0"]]
MEASURED = {"length": [122.5, 82.5, 47.5]}
T, F = True, False
CASES = [
    Case("a1-two-layers.zip", "sections", "--sheet north --sheet south", SIX),
    Case("a1-two-layers.zip", "sections", "--all-sheets", SIX),
    Case("a2-layer-unread.zip", "sections", "", THREE, [["layer", "south", "rows: 3", "not read"]]),
    Case(
        "a3-sheet-a-year.xlsx",
        "damages",
        "--sheet 2019 --sheet 2020 --sheet 2021",
        YEARLY,
        [["not used", "Справка"]],
    ),
    Case("a3-sheet-a-year.xlsx", "damages", "--all-sheets", YEARLY, [["Справка", "holds no"]]),
    Case(
        "a4-sheet-unread.xlsx", "damages", "", {"code": ["19-1", "19-2"]}, [["2020", "rows: 2", "not read"]]
    ),
    Case(
        "a5-unused-columns.csv",
        "sections",
        "",
        {"diameter": [None] * 3},
        [["not used", "Calibre", "Made of", "Soil"]],
    ),
    Case(
        "a6-cancelled.csv",
        "damages",
        "",
        {"code": [*"123456"]},
        [["3, 5, 7", "Status", "Cancelled", "CANCELED", "отменена", "--where"]],
    ),
    Case(
        "a6-cancelled.csv",
        "damages",
        "--where Status!=Cancelled --where Status!=CANCELED --where Status!=отменена",
        {"code": [*"135"]},
        never="Status”",
    ),
    Case(
        "a7-abandoned.csv",
        "sections",
        "",
        {"retired": [None] * 5},
        [["3, 5", "Состояние", "выведен", "abandoned", "--where"]],
    ),
    Case(
        "a8-ditto-text.csv",
        "sections",
        "",
        {"material": ["сталь"] * 3 + ["чугун"] * 2, "district": ["Северный"] * 3 + ["Южный"] * 2},
        [["Материал", "-//-", "above"]],
    ),
    Case(
        "a9-ditto-numbers.xlsx",
        "sections",
        "",
        {
            "commissioned": [1975, 1975, 2004, 2004],
            "diameter": [200, 200, 200, 100],
            "laying": ["above_ground"] * 3 + ["ductless"],
        },
        [["ditto"]],
    ),
    Case(
        "a10-ditto-unquoted.csv",
        "sections",
        "",
        {"material": ["сталь"] * 3 + ["чугун"]},
        [["ditto", "material"]],
    ),
    Case("a11-cpg-1252.zip", "sections", "", RUSSIAN, [[".cpg", "1252", "Windows-1251"]]),
    Case("a12-cpg-1251.zip", "sections", "", RUSSIAN, [[".cpg", "1251", "UTF-8"]]),
    Case("b1-feet.zip", "sections", "", {"length": near(30.48, 15.24, 24.38)}, [["Shape_Leng", "US feet"]]),
    Case("b1-feet.zip", "sections", "--map length=Shape_Leng", {"length": near(30.48, 15.24, 24.38)}),
    Case("b1-feet.zip", "sections", "--unit length=m", {"length": [100, 50, 80]}),
    Case(
        "b2-web-mercator.geojson",
        "sections",
        "",
        {"length": near(120.04, 80.03, 45.02)},
        [["Shape__Length", "Web Mercator"]],
    ),
    Case("b3-degrees.zip", "sections", "", {"length": near(30, 9, 8)}, [["Shape_Leng", "degrees"]]),
    Case(
        "b4-single-pipe.csv",
        "sections",
        "",
        {"length": [120, 80, 45]},
        [["однотрубном", "both pipes", "halved"]],
    ),
    Case("b4-single-pipe.csv", "sections", "--unit length=m", {"length": [240, 160, 90]}),
    Case(
        "b5-zero-length.geojson", "sections", "", {"length": near(120, 80.03, 45.02)}, [["2, 3", "measured"]]
    ),
    Case(
        "c1-placeholder-years.csv",
        "sections",
        "--assume commissioned=1960",
        {"commissioned": StartsWith([1900, 1975, 1900, 1901])},
        [["1900", "placeholder", "--value"], ["1901", "placeholder"]],
    ),
    Case(
        "c1-placeholder-years.csv",
        "sections",
        "--value commissioned:1900= --value commissioned:1901= --assume commissioned=1960",
        {
            "commissioned": StartsWith([1960, 1975, 1960, 1960, 1988]),
            "commissioned_assumed": [T, F, T, T, F, T, T, F, T, F, T, F],
        },
        never="placeholder",
    ),
    Case(
        "c2-placeholder-dates.csv",
        "sections",
        "--assume commissioned=1960",
        {"commissioned": StartsWith([1970, 1984, 1970])},
        [["1970-01-01", "placeholder"]],
    ),
    Case(
        "c2-placeholder-dates.csv",
        "sections",
        "--value commissioned:1970-01-01= --assume commissioned=1960",
        {"commissioned": StartsWith([1960, 1984, 1960])},
    ),
    Case(
        "c3-impossible-years.csv",
        "sections",
        "--assume commissioned=1960",
        {"commissioned": [1984, 1960, 1960, 1960, 1996], "commissioned_approximate": [F, T, T, T, F]},
        [["3, 4, 5", "1899-12-30", "9999-12-31"]],
    ),
    Case(
        "c4-two-digit-years.csv",
        "sections",
        "",
        {"commissioned": [1978, 2005, 1999, 1961, 2000]},
        [["century"]],
    ),
    Case(
        "c5-two-digit-dates.csv",
        "sections",
        "",
        {"commissioned": [2024, 1931, 1958, 2019]},
        [["Row 2", "1924"], ["Row 5", "1919"]],
    ),
    Case(
        "c6-cohorts.csv",
        "sections",
        "",
        {"commissioned": [1959, 1990, 1998, 2004, 2004, 1959], "commissioned_approximate": [T] * 6},
        [["1959-1989", "--value", "1974"], ["с 2004 г."]],
    ),
    Case(
        "c7-some-years-missing.csv",
        "sections",
        "--assume commissioned=1980",
        {"commissioned": [1975, 1980, 2004, 1980, 1993], "commissioned_assumed": [F, T, F, T, F]},
        [["assumed", ": 2"]],
    ),
    Case(
        "c7-some-years-missing.csv",
        "sections",
        "--skip-invalid",
        {"code": ["S1", "S3", "S5"]},
        [["assume", "--assume"]],
    ),
    Case(
        "c8-no-year-column.csv",
        "sections",
        "--assume commissioned=1980",
        {"commissioned": [1980] * 3, "commissioned_approximate": [T] * 3},
    ),
    Case(
        "c9-weekday-dates.csv",
        "damages",
        "",
        {"date": days("2017-12-01", "2018-02-26", "2019-03-05", "2020-01-15")},
    ),
    Case("c10-epoch-ms.csv", "damages", "", {"date": days("2017-12-01", "2018-02-26", "2019-03-05")}),
    Case(
        "c11-year-or-month.csv",
        "damages",
        "",
        {
            "date": days("2014-07-01", "2014-03-15", "2015-11-15", "2016-02-15", "2017-04-18"),
            "date_precision": ["year", "month", "month", "month", "day"],
        },
        [["assumed: 4"]],
    ),
    Case("c12-times-of-day.csv", "damages", "", {"date": [date(2014, 3, day) for day in range(5, 11)]}),
    Case(
        "d1-diameters.csv",
        "sections",
        "",
        {"diameter": [200, 159, 200, 200, 219, 152.4, 203.2, 100]},
        [["200/150", "first"]],
    ),
    Case(
        "d2-unknown-laying.csv",
        "sections",
        "",
        {"laying": ["above_ground", "", "", ""]},
        [["подземная", "--value"], ["в футляре"], ["trenchless"]],
    ),
    Case(
        "d3-cut-headings.zip", "sections", "", THREE | MEASURED | {"material": ["steel", "cast iron", "PE"]}
    ),
    Case(
        "d4-cut-headings-ru.zip",
        "sections",
        "",
        THREE | MEASURED | {"laying": ["above_ground", "ductless", "above_ground"]},
    ),
    Case(
        "d5-nodes-no-code.csv",
        "sections",
        "",
        {
            "code": ["ТК-1 - ТК-2", "ТК-2 - ТК-3", "ТК-2 - ТК-4", "ТК-2 - ТК-3 (2)"],
            "length": [120, 80, 45, 82],
        },
        [["made from the nodes"]],
    ),
    Case(
        "d6-semicolons-in-text.csv",
        "damages",
        "--separator ,",
        {"note": StartsWith(["dug up; clamp fitted"])},
    ),
    Case("d6-semicolons-in-text.csv", "damages", "", {"section__code": ["S1", "S2", "S3", "S1"]}),
    Case("d7-commas-in-text.csv", "sections", "--separator ';'", {"length": [120.5, 80, 45, 60.5, 150, 35]}),
    Case("d7-commas-in-text.csv", "sections", "", {"name": StartsWith(["", "ввод, левая ветка"])}),
    Case(
        "d8-longer-headings.csv",
        "sections",
        "",
        THREE | {"material": ["сталь", "чугун", "сталь"]},
        [["not used", "изношенной"]],
    ),
    Case("e1-projected.csv", "map", "--crs EPSG:32637 --skip-invalid", PLACED, UNPLACED),
    Case(
        "e1-projected.csv",
        "map",
        "--crs EPSG:32637 --skip-invalid --within 50",
        {"section__code": [*PLACED["section__code"], "P1"]},
    ),
    *(
        Case(name, "map", "--skip-invalid", PLACED, UNPLACED)
        for name in ("e2-lon-lat.csv", "e3-one-column.csv", "e4-points.geojson", "e5-points.zip")
    ),
    Case("e6-code-or-point.csv", "map", "", {"section__code": ["P2", "P3", "P6"]}),
    Case("f1-two-layers.gpkg", "sections", "--sheet mains", DRAWN),
    Case(
        "f1-two-layers.gpkg",
        "damages",
        "--sheet breaks",
        {"section__code": ["S1", "S1", "S3"], "date": days("2015-01-20", "2016-02-14", "2016-11-23")},
    ),
    Case("f2-bare.dbf", "sections", "", THREE | RUSSIAN),
    *(
        Case(name, "sections", "", DRAWN)
        for name in ("f3-lines.kml", "f4-lines.kmz", "f6-esri.json", "f9-loose/mains.shp", "g5-prj-bom.zip")
    ),
    Case("f5-mapinfo.zip", "sections", "", DRAWN | RUSSIAN),
    Case(
        "f7-epanet.inp",
        "sections",
        "--assume commissioned=1980 --crs EPSG:32637",
        THREE
        | {
            "commissioned": [1980] * 3,
            "start_node": ["R1", "J1", "J1"],
            "end_node": ["J1", "J2", "J3"],
            "geometry": StartsWith(
                [S1_LINE, line([39.162034, 55.945269], [39.162036, 55.945628], [39.162676, 55.945627])]
            ),
        },
    ),
    Case("f8-csv.zip", "sections", "", THREE, [["not used", "readme"]]),
    *(
        Case(name, "again", "--skip-invalid", {"diameter": [250, 150, 100]}, [[cause]])
        for name, cause in [
            ("g1-prefix.xlsx", "#REF!"),
            ("g2-attribute-order.xlsx", "#DIV/0!"),
            ("g3-no-r.xlsx", "error #"),
            ("g4-shared-formula.xlsx", "no result"),
        ]
    ),
    Case(
        "g6-pulkovo.zip",
        "sections",
        "",
        {"geometry__coordinates__0": StartsWith([approx([39.158167, 55.940048], abs=4e-5)])},
        [["Pulkovo", "assumed"]],
    ),
]


def named(case):
    return f"{case.file} {case.options}"[:50]


def prepare(case, run):
    if BEFORE[case.use]:
        assert not run("sections", FILES / BEFORE[case.use]).failure
    return "sections" if case.use in ("sections", "again") else "damages"


def check(case, kind, lines, on_a_page=False):
    records = (Section if kind == "sections" else Damage).objects.order_by("pk")
    for name, expected in case.stored.items():
        assert expected == list(records.values_list(name, flat=True)), name
    for words in case.says:
        words = [word for word in words if not (on_a_page and word.startswith("--"))]
        assert any(all(word in text for word in words) for text in lines), (words, lines)
    assert not any(case.never in text for text in lines)


@pytest.mark.parametrize("case", CASES, ids=named)
def test_a_command_stores_the_right_result_and_a_repeat_changes_nothing(case, run):
    kind = prepare(case, run)
    result = run(kind, FILES / case.file, *shlex.split(case.options))
    assert not result.failure, result.err
    check(case, kind, result.err.splitlines())
    assert ": 0 added, 0 changed" in run(kind, FILES / case.file, *shlex.split(case.options)).out


def as_form(options):
    """What a planner would enter for a command's options."""
    form = {"crs": options.crs, "separator": options.separator, "within": options.within}
    form["assumed_year"] = options.assume.get("commissioned")
    form["sheet"] = options.sheets if options.sheet != "*" else None
    form |= {f"unit-{name}": unit for name, unit in options.units.items()}
    yield {name: value for name, value in form.items() if value}
    for at, word in enumerate(options.values.get("commissioned", ())):
        yield {f"meaning-{at}-field": "commissioned", f"meaning-{at}-word": word}
    for at, one in enumerate(options.where):
        yield {f"where-{at}-column": one.heading, f"where-{at}-test": "not", f"where-{at}-value": one.value}


# Reading is shared, so the browser needs only the cases in which something is entered or sent otherwise.
@pytest.mark.parametrize(
    "case",
    [case for case in CASES if case.options.replace("--skip-invalid", "") or "/" in case.file],
    ids=named,
)
def test_the_browser_stores_the_same(case, run, client_as, network):
    kind, path = prepare(case, run), FILES / case.file
    command = ImportCommand()
    command.records = kind
    command.add_arguments(parser := argparse.ArgumentParser())
    options = read_options(vars(parser.parse_args(["x", "--network", "x", *shlex.split(case.options)])))
    paths = sorted(path.parent.iterdir()) if path.suffix == ".shp" else [path]
    page = Visit(
        client_as("planner"), network, [SimpleUploadedFile(one.name, one.read_bytes()) for one in paths], kind
    )
    if "headings" not in page.upload.review:
        page.press("answer", {"answer-sheet-": options.sheet})
    for changes in filter(None, as_form(options)):
        page.press("check", changes)
    page.press("store")
    assert "The file is imported." in page.text
    review = page.upload.review
    unused = f"not used {review['unused_columns']} {review['unread_sheets']}"
    check(case, kind, [*review["warnings"], unused, *(cause for *_place, cause in review["problems"])], True)
    assert not any("--" in warning for warning in review["warnings"])


@pytest.mark.parametrize(
    ("file", "use", "names"),
    [
        ("a1-two-layers.zip", "sections", "--all-sheets"),
        ("c8-no-year-column.csv", "sections", "--assume"),
        ("e1-projected.csv", "map", "--crs"),
        ("g1-prefix.xlsx", "again", "--skip-invalid"),
    ],
)
def test_where_a_guess_would_be_wrong_the_command_stops_and_names_the_option(run, file, use, names):
    assert names in run(prepare(Case(file, use, "", {}), run), FILES / file).failure
