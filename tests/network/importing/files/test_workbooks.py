import pytest
from openpyxl.utils.datetime import MAC_EPOCH

from network.importing.files import sheets
from network.importing.problems import Ambiguous, FileRefused
from tests.network.importing.samples import (
    BODY,
    ERRORS,
    EXPECTED,
    HEADINGS,
    as_csv,
    as_ods,
    as_xls,
    as_xlsx,
    as_zip,
    ods_error,
    parts_of,
    read,
)

TABLE = [HEADINGS, *BODY]


@pytest.mark.parametrize("save", [as_xlsx, as_xls, as_ods])
def test_every_kind_of_workbook_gives_the_same_rows(save):
    assert read(save(TABLE)).values == EXPECTED


def test_a_table_away_from_the_corner_keeps_its_row_numbers():
    rows = read(as_xlsx([[], [], *([None, None, *row] for row in TABLE)]))
    assert (rows.numbers, rows.values) == ([4, 5], EXPECTED)


def test_the_data_is_found_behind_a_legend_among_635_columns():
    filler = [f"FIELD_{number}" for number in range(631)]
    legend = [["Field", "Meaning"], *([heading, "text"] for heading in HEADINGS)]
    data = [filler + HEADINGS, *([0] * 631 + row for row in BODY)]
    assert read(as_xlsx(sheets={"Fields": legend, "Data": data})).values == EXPECTED


def test_two_sheets_of_records_are_asked_about():
    content = as_xlsx(sheets={"2006": TABLE[:2], "2007": TABLE})
    with pytest.raises(Ambiguous) as unclear:
        read(content)
    assert [value for value, _label in unclear.value.questions[0].choices] == ["2006", "2007"]
    assert read(content, sheet="2007").values == read(content, sheet="2").values == EXPECTED


def test_empty_rows_down_to_the_last_are_not_rows(monkeypatch):
    monkeypatch.setattr(sheets, "MAX_ROWS", 10)
    parts = parts_of(as_xlsx(TABLE))
    empty = b"".join(b'<row r="%d"><c r="A%d" s="0"/></row>' % (n, n) for n in range(1_048_000, 1_048_577))
    name = "xl/worksheets/sheet1.xml"
    parts[name] = parts[name].replace(b"</sheetData>", empty + b"</sheetData>")
    assert read(as_zip(parts)).values == EXPECTED


def test_a_million_empty_rows_in_open_document_are_not_rows():
    empty = '<table:table-row table:number-rows-repeated="1048570"><table:table-cell table:number-columns-repeated="1024"/></table:table-row>'  # noqa: E501
    assert read(as_ods(TABLE, after=empty)).values == EXPECTED


def test_a_stray_value_in_the_far_corner_is_refused_before_it_exhausts_memory():
    with pytest.raises(FileRefused, match="row 1048576 and column 16384"):
        read(as_xlsx(TABLE, edit=lambda sheet: sheet.cell(1_048_576, 16_384, "x")))


def test_a_value_repeated_over_a_whole_open_document_sheet_is_refused():
    filled = '<table:table-row table:number-rows-repeated="1000000"><table:table-cell office:value-type="float" office:value="1" table:number-columns-repeated="1000"/></table:table-row>'  # noqa: E501
    with pytest.raises(FileRefused, match="million cells"):
        read(as_ods(TABLE, after=filled))


def test_a_workbook_that_unpacks_to_far_more_than_its_size_is_refused(monkeypatch):
    monkeypatch.setattr(sheets, "ALWAYS_UNPACKED_BYTES", sheets.MEGABYTE)
    with pytest.raises(FileRefused, match="unpacks to 8 MB"):
        read(as_zip(parts_of(as_xlsx(TABLE)) | {"xl/padding.xml": b" " * 8 * sheets.MEGABYTE}))


@pytest.mark.parametrize(
    ("limit", "value", "cause"), [("MAX_ROWS", 1, "over 1 rows"), ("MAX_FILE_BYTES", 9, "limit")]
)
def test_a_file_beyond_a_limit_is_refused(monkeypatch, limit, value, cause):
    monkeypatch.setattr(sheets, limit, value)
    with pytest.raises(FileRefused, match=cause):
        read(as_csv(TABLE))


def test_a_file_on_this_machine_has_a_limit_of_its_own(tmp_path, monkeypatch):
    (path := tmp_path / "a.csv").write_bytes(as_csv(TABLE))
    monkeypatch.setattr(sheets, "MAX_FILE_BYTES", 9)
    assert read(path).values == EXPECTED
    monkeypatch.setattr(sheets, "MAX_LOCAL_FILE_BYTES", 9)
    with pytest.raises(FileRefused, match="limit"):
        read(path)


@pytest.mark.parametrize(
    ("save", "cell", "cause"),
    [
        *((save, error, f"error {error}") for save in (as_csv, as_xlsx, as_xls, as_ods) for error in ERRORS),
        (as_csv, "Err:502", "error Err:502"),
        (as_ods, ods_error("Ошибка:522"), "error Ошибка:522"),
        (as_ods, ods_error("Fehler:522"), "error #ERROR!"),
        (as_xlsx, "=A1", "formula has no result"),
        (as_ods, b'<table:table-cell table:formula="of:=[.A1]"/>', "formula has no result"),
    ],
)
def test_a_broken_formula_is_not_taken_for_an_empty_cell_or_for_text(save, cell, cause):
    rows = read(save([*TABLE, [105, 10, cell, "x"], [106, 10, "", cell]]))
    assert rows.values == EXPECTED
    assert [(problem.row, problem.column) for problem in rows.problems] == [(4, "Дата"), (5, "Улица")]
    assert all(cause in problem.cause for problem in rows.problems)


def test_a_formula_that_gives_empty_text_is_an_empty_cell():
    cell = b'<table:table-cell table:formula="of:=T(1)"><text:p/></table:table-cell>'
    rows = read(as_ods([*TABLE, [105, 10, cell, "x"]]))
    assert (rows.problems, rows.values["date"][2]) == ([], None)


def test_errors_keep_their_places_among_repeated_rows_and_columns():
    number = (
        '<table:table-cell table:number-columns-repeated="2" office:value-type="float" office:value="7"/>'
    )
    errors = ods_error("#N/A", 'table:number-columns-repeated="2"').decode()
    after = "".join(
        f'<table:table-row table:number-rows-repeated="{count}">{cells}</table:table-row>'
        for count, cells in ((3, "<table:table-cell/>"), (2, number + errors), (1, number))
    )
    rows = read(as_ods(TABLE, after=after))
    places = {(problem.row, problem.column) for problem in rows.problems}
    assert places == {(7, "Дата"), (7, "Улица"), (8, "Дата"), (8, "Улица")}
    assert rows.values["code"] == ["0103", "104", "7"]


def test_a_damaged_xls_never_reaches_the_reader_that_could_loop_on_it(monkeypatch):
    opened = []
    monkeypatch.setattr("xlrd.open_workbook", lambda **options: opened.append(options))
    with pytest.raises(FileRefused, match="damaged"):
        read(as_xls(TABLE)[:700])
    assert not opened
    assert read(as_xls(TABLE)).values == EXPECTED
    assert len(opened) == 1


def test_a_cell_merged_downwards_speaks_for_each_of_its_rows():
    content = as_xlsx([*TABLE, [None, 7]], edit=lambda sheet: sheet.merge_cells("A3:A4"))
    assert read(content).values["code"] == ["0103", "104", "104"]


@pytest.mark.parametrize(
    "save",
    [
        lambda rows: as_xlsx(rows, edit=lambda sheet: setattr(sheet.parent, "epoch", MAC_EPOCH)),
        lambda rows: as_xls(rows, dates_from_1904=True),
        lambda rows: as_ods(rows, settings='<table:null-date table:date-value="1904-01-01"/>'),
    ],
    ids=["xlsx", "xls", "ods"],
)
def test_a_bare_serial_in_a_workbook_that_counts_from_1904_is_not_guessed(save):
    rows = read(save([*TABLE, [1, 20, 39300]]))
    assert rows.values == EXPECTED
    assert "2007-08-06 or, as this workbook counts days, 2011-08-07" in rows.problems[0].cause


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b" \n\n", "empty"),
        (as_csv([HEADINGS]), "no rows"),
        (as_xlsx(TABLE)[:2000], "damaged"),
        (as_xls(TABLE)[:700], "damaged"),
        (as_zip({"word/document.xml": "x"}), "not supported"),
        (b"%PDF-1.7", "not supported"),
        (b"<html><table></table></html>", "save it as xlsx"),
        ("/no/such/file.csv", "Cannot open"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_a_table_is_refused_with_the_cause(content, cause):
    with pytest.raises(FileRefused, match=cause):
        read(content)
