import io

import openpyxl

from network.importing.options import ReadOptions, RowFilter
from network.pipes.models import Section
from tests.network.importing.samples import as_xlsx
from tests.network.importing.visits import Visit
from tests.support.records import make_section

BOOK = as_xlsx(
    sheets={
        "East": [["code", "year", "length", "material"], [1, 1990, 50, "steel"], [2, "soon", 50, ""]],
        "West": [["Tag", "Год ввода", "Длина, км"], [3, 1991, 0.25], [1, 1990, 1]],
    }
)
BOTH = ("--sheet", "East", "--sheet", "West", "--map", "code=Tag")


def test_each_sheet_has_its_own_columns_and_a_refused_row_names_its_sheet(run, network):
    make_section(network, "3", material="iron")
    result = run("sections", BOOK, *BOTH, "--skip-invalid")
    assert list(Section.objects.values_list("code", "length", "material")) == [
        ("1", 50, "steel"),
        ("3", 250, "iron"),
    ]
    assert "Row 3 (East), column “year”" in result.err
    assert "“1” is also in row 2 (East)" in result.err


def test_act_numbers_that_start_again_on_each_sheet_are_explained(run, network):
    make_section(network, "1")
    log = as_xlsx(
        sheets={year: [["code", "section", "date"], [1, 1, f"{year}-05-05"]] for year in ("2001", "2002")}
    )
    assert "start again on each sheet" in run("damages", log, "--all-sheets").err
    assert "2 added" in run("damages", log, "--all-sheets", "--map", "code=").out


def test_a_question_names_its_sheet(run):
    assert "Sheet “West”: No column" in run("sections", BOOK, *BOTH[:4]).failure


def test_refused_rows_come_back_sheet_by_sheet(client_as, network):
    page = Visit(client_as("planner"), network, BOOK)
    page.press("check", {"sheet": ["East", "West"]})
    page.press("answer", {"answer-mapping-code": "Tag"})
    book = openpyxl.load_workbook(io.BytesIO(page.client.get(page.url + "refused/").content))
    assert [(sheet["A2"].value, sheet["C1"].value) for sheet in book] == [(3, "code"), (3, "Tag")]


def test_options_that_the_first_release_stored_still_open():
    stored = {
        "version": 1, "mapping": {"code": "Tag"}, "where": [{"heading": "a", "value": "b", "exclude": True}],
        "sheet": "West", "encoding": "",
        "date_order": "", "decimal": "", "units": {}, "values": {}, "crs": "",
    }  # fmt: skip
    options = ReadOptions.from_json(stored)
    assert options == ReadOptions({"code": "Tag"}, (RowFilter("a", "b", True),), "West")
    assert ReadOptions.from_json(options.to_json()) == options
