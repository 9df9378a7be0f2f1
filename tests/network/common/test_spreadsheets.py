import csv
import io

import openpyxl
import pytest
from django.utils import translation

from network.common import spreadsheets
from network.common.spreadsheets import Column, Sheet, csv_response, workbook, write_csv

COLUMNS = [Column("text"), Column("number")]


@pytest.mark.parametrize("text", ["=ТК-5", "+1", "-1+2", "@SUM(A1)", "{=1+1}", "0103", "http://example.com"])
def test_text_stays_text_in_a_workbook(text):
    book = openpyxl.load_workbook(io.BytesIO(workbook([Sheet("a/b", COLUMNS, [[text, -1.5]])])))
    cell, number = book.active[2]
    assert (cell.value, cell.data_type, cell.hyperlink, number.value) == (text, "s", None, -1.5)


def test_csv_guards_text_that_looks_like_a_formula_but_not_negative_numbers():
    out = io.StringIO()
    write_csv(Sheet("", COLUMNS, [["=ТК-5", -0.1 - 0.2], ["a\r=1", float("inf")]]), out)
    assert list(csv.reader(io.StringIO(out.getvalue())))[1:] == [
        ["'=ТК-5", "-0.30000000000000004"],
        ["a\n=1", ""],
    ]


def test_a_russian_reader_gets_semicolons_and_decimal_commas():
    with translation.override("ru"):
        response = csv_response(Sheet("", COLUMNS, [["участок", 1.5]]), 'сеть "1"\r\nX: y')
    assert response.content == "text;number\nучасток;1,5\n".encode("utf-8-sig")
    assert "%0A" not in response["Content-Disposition"]


@pytest.mark.parametrize(("rows", "sheets"), [(0, 1), (3, 1), (4, 2), (7, 3)])
def test_rows_past_a_sheets_limit_go_on_under_the_same_headings(monkeypatch, rows, sheets):
    assert spreadsheets.ROWS_ON_A_SHEET == 1_048_575
    monkeypatch.setattr(spreadsheets, "ROWS_ON_A_SHEET", 3)
    sheet = Sheet("t" * 40, COLUMNS, (["row", number] for number in range(rows)))
    book = openpyxl.load_workbook(io.BytesIO(workbook([sheet])))
    assert book.sheetnames == ["t" * 31, "t" * 27 + " (2)", "t" * 27 + " (3)"][:sheets]
    assert {page["B1"].value for page in book} == {"number"}
    assert [row[1] for page in book for row in list(page.values)[1:]] == list(range(rows))
