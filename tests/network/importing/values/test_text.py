import unicodedata
from datetime import date

import pytest

from network.importing.values.text import Choice, Code, Flag, Label, Text
from tests.network.importing.samples import read_column, refusal_of, values_of

KIND = Choice({"pinhole": ["свищ*"], "rupture": ["разрыв*", "burst"]})


def test_text_loses_only_what_cannot_be_seen():
    cells = [unicodedata.normalize("NFD", " Майская\xa05\n"), "\x1b[31m=ТК-5\x1b[0m", "97 ℃, № 4 <b>"]
    assert values_of(Text(), cells) == ["Майская 5", "=ТК-5", "97 ℃, № 4 <b>"]


def test_the_apostrophe_that_guards_an_exported_formula_is_dropped():
    assert values_of(Text(), ["'=ТК-5", "'t Hof"]) == ["=ТК-5", "'t Hof"]


def test_numeric_codes_lose_their_number_format_and_keep_their_zeros():
    assert values_of(Code(), ["0103", "101.0", "10 080", "10,081", 7]) == [
        "0103",
        "101",
        "10080",
        "10081",
        "7",
    ]


def test_dotted_codes_stay_as_they_are():
    assert values_of(Code(), ["7.0", "7.1", "7.10"]) == ["7.0", "7.1", "7.10"]


@pytest.mark.parametrize("cell", ["1.23457E+11", date(2020, 2, 1)])
def test_a_code_that_the_spreadsheet_spoilt_is_refused(cell):
    assert "the spreadsheet has" in refusal_of(Code(), cell)


def test_categories_take_their_commonest_spelling():
    assert values_of(Label(), ["КОРРОЗИЯ", "коррозия", "кoррoзия.", "коррозия"]) == ["коррозия"] * 4


def test_a_choice_is_known_by_any_of_its_names():
    assert (
        values_of(KIND, ["СВИЩ ", "cвищ на подаче", "Burst.", "rupture"]) == ["pinhole"] * 2 + ["rupture"] * 2
    )


@pytest.mark.parametrize("cell", ["течь", "свищ и разрыв", "не свищ"])
def test_an_unclear_choice_is_refused_until_the_user_explains_it(cell):
    assert "pinhole, rupture" in refusal_of(KIND, cell)
    assert values_of(KIND, [cell], values={"value": {cell: "rupture"}}) == ["rupture"]


def test_a_choice_that_may_be_left_empty_warns_of_unknown_words():
    rows = read_column(Choice(KIND.spellings, or_empty=True), ["течь", "течь"])
    assert rows.values["value"] == [None, None]
    assert "Rows 2, 3" in rows.warnings[0]


def test_flags_are_yes_or_no_and_nothing_else():
    assert (
        values_of(Flag(yes=["failed"]), ["1.0", "Да", "failed", "0", "нет", False])
        == [True] * 3 + [False] * 3
    )
    assert "neither" in refusal_of(Flag(), "-1")
