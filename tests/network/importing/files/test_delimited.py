import csv
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from network.importing.files import delimited, sheets
from network.importing.options import RowFilter
from network.importing.problems import Ambiguous, FileRefused
from network.importing.tables import open_table
from tests.network.importing.samples import BODY, EXPECTED, HEADINGS, as_csv, read

TABLE = [HEADINGS, *BODY]


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1251", "cp866", "koi8-r"],
)
def test_every_usual_encoding_gives_the_same_rows(encoding):
    assert read(as_csv(TABLE, encoding=encoding)).values == EXPECTED


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("separator", [",", ";", "\t", "|"])
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_any_separator_and_line_end_gives_the_same_rows(separator, line_end, quoting):
    assert read(as_csv(TABLE, separator, line_end=line_end, quoting=quoting)).values == EXPECTED


@pytest.mark.parametrize(
    "change",
    [
        lambda text: b"sep=;\r\n" + text,
        lambda text: text.replace(b";", b"; "),
        lambda text: text.replace(b"\n", b";\n"),
        lambda text: text + b";;;\n   \n\n\x1a",
        lambda text: text.rstrip(),
        lambda text: text.replace(b"\n", b"\r\n", 1),
        lambda text: b"```csv\n" + text + b"```\n",
        lambda text: text.replace(b"104", b"104\x00"),
    ],
)
def test_the_litter_of_exports_changes_nothing(change):
    rows = read(change(as_csv(TABLE, ";")))
    assert (rows.values, rows.problems) == (EXPECTED, [])


def test_a_comma_in_every_line_is_not_taken_for_the_separator():
    assert read("code;Длина, м\n1;2,5\n2;3,5\n".encode()).values["length"] == [2.5, 3.5]


@pytest.mark.parametrize(
    ("name", "encoding"), [("Rue Bélanger", "cp1252"), ("ТК-1", "cp1251"), ("ул. Мира", "cp1251")]
)
def test_one_short_name_is_enough_to_tell_the_code_page(name, encoding):
    assert read(f"code,length,name\n1,20,{name}\n".encode(encoding)).values["name"] == [name]


def test_an_unfamiliar_code_page_is_asked_about():
    content = "code,length,name\n1,20,东长安街供热管道\n".encode("gbk")
    with pytest.raises(Ambiguous, match="Line 2"):
        read(content)
    assert read(content, encoding="gbk").values["name"] == ["东长安街供热管道"]


def test_a_stray_byte_in_utf8_names_its_line():
    with pytest.raises(FileRefused, match="Line 3"):
        read(as_csv(TABLE).replace(b"104", b"104\xe9"))


def test_an_unclosed_quote_does_not_swallow_the_rows_after_it():
    with pytest.raises(FileRefused, match="Row 2 opens a quotation mark"):
        read(b'code,length,name\n1,20,"Main\n2,30,High\n')


def test_quotes_inside_a_name_do_not_stop_the_file():
    assert read(b'code,length,name\n1,20,"Ray" plant\n2,30,6" main\n').values["name"] == [
        "Ray plant",
        '6" main',
    ]


@pytest.mark.parametrize(
    ("rows", "names"),
    [
        ('2,","\n3,30,"', ["Main", "Main", "Main"]),
        ('2,30,"\n3,30,x', ["Main", "Main", "x"]),
        ('2,30,"\nof two lines"\n3,30,x', ["Main", "of two lines", "x"]),
        ('2,30,"ends with a break\n"\n3,30,x', ["Main", "ends with a break", "x"]),
        ('2,30,", and so on"\n3,30,"a,"', ["Main", ", and so on", "a,"]),
    ],
)
def test_a_lone_quote_is_a_ditto_mark_unless_it_opens_a_text(rows, names):
    assert read(f"code,length,name\n1,20,Main\n{rows}\n".encode()).values["name"] == names


def test_a_ditto_mark_repeats_the_row_above_even_if_a_filter_leaves_that_out():
    content = "code;length;name;kind\n1;20;A;main\n2;30;B;spur\n3;40;—«—;main\n4;50;-;то же\n".encode()
    assert read(content, where=(RowFilter("kind", "main"),)).values["name"] == ["A", "B", None]


def test_rows_are_numbered_as_a_spreadsheet_shows_them():
    assert read(b'code,length,name\n1,20,"two\nlines"\n\n2,30,x\n').numbers == [2, 4]


@pytest.mark.parametrize("row", [b"2,30,5,High", b"2,30,5,"])
def test_an_unquoted_decimal_comma_refuses_its_row(row):
    rows = read(b"code,length,name\n1,20,Main\n3,10,\n" + row)
    assert (rows.numbers, [problem.row for problem in rows.problems]) == ([2, 3], [4])


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"1,2\n" * 1200, "rows"), (b"\n" * 6000, "rows"), (b"1," * 20_000, "columns")],
    ids=["long", "blank", "wide"],
)
def test_an_oversized_table_is_refused_on_opening(content, cause, monkeypatch):
    for module in (sheets, delimited):
        monkeypatch.setattr(module, "MAX_ROWS", 1000)
    with pytest.raises(FileRefused, match=f"{cause}, which is the limit"):
        open_table(b"code,length\n" + content)


@settings(max_examples=150)
@given(st.binary(max_size=40) | st.text('",;\n\r1.a', max_size=30).map(str.encode))
def test_any_bytes_give_rows_or_a_refusal(tail):
    with suppress(FileRefused):
        assert read(b"code,length\n1,20\n" + tail).values["length"][0] == 20
