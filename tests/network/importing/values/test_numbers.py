from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from network.importing.problems import Ambiguous
from network.importing.values.numbers import Number
from tests.network.importing.samples import refusal_of, values_of

LENGTH = Number("m", typical=(1, 5000))
DIAMETER = Number("mm", typical=(20, 1420), zero_is_empty=True, pipe_size=True)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1 234,5", "1\xa0234", "1\u202f000,25", "1'234.5"], [1234.5, 1234, 1000.25, 1234.5]),
        (["1.234,5", "1.234"], [1234.5, 1234]),
        (["1,234.5", "1,234"], [1234.5, 1234]),
        (["0,5", "1,234"], [0.5, 1.234]),
        (["2,5", "2.5", ".5", "1.2E+2", "１２"], [2.5, 2.5, 0.5, 120, 12]),
        (["-", "н/д", "N/A", "NaN", "", "unknown"], [None] * 6),
    ],
)
def test_numbers_are_read_as_the_column_writes_them(cells, expected):
    assert values_of(Number(), cells) == expected


@pytest.mark.parametrize("cells", [["1,234", "15"], ["1.234", "15"], ["1,234", "2.5"]])
def test_a_mark_that_could_be_either_is_asked_about(cells):
    with pytest.raises(Ambiguous, match="Row 2"):
        values_of(Number(), cells)


def test_the_answer_settles_the_decimal_mark():
    assert values_of(Number(), ["1,234"], decimal="comma") == [1.234]
    assert values_of(Number(), ["1,234"], decimal="point") == [1234]


def test_a_comma_separated_file_has_decimal_points():
    assert values_of(Number(), ["1.234"], separator=",") == [1.234]


@pytest.mark.parametrize(
    "cell", ["about 12", "12 15", "1,2,3", "12-15", "inf", "1e999", "12 kg", "1_000", "5²"]
)
def test_what_is_not_one_number_is_refused(cell):
    assert "not a number" in refusal_of(LENGTH, cell)


def test_a_number_that_the_spreadsheet_made_a_date_is_refused():
    assert "into the date" in refusal_of(LENGTH, date(2020, 5, 12))


@pytest.mark.parametrize(
    ("heading", "cell", "expected"),
    [
        ("Length (ft)", "100", 30.48),
        ("Длина, км", "0,19", 190),
        ("LENGTH_MM", "85500", 85.5),
        ("Length in feet", "100", 30.48),
        ("Длина, п.м.", "12", 12),
        ("Length, m", "0.2 km", 200),
        ("Length", "12м", 12),
    ],
)
def test_lengths_are_converted_from_the_unit_written(heading, cell, expected):
    assert values_of(LENGTH, [cell], heading=heading) == [expected]


def test_pipe_sizes_are_read_as_the_trade_writes_them():
    cells = ["Ду 200", "DN150", "219х6", "2Ду100", "Ø 57x3,5", '8"', "0"]
    assert values_of(DIAMETER, cells) == [200, 150, 219, 100, 57, 203.2, None]
    cells = ["2 х Ду 300", "4х100", "Ду200/Ду150", "108х4/180", '3/4"', '1 1/2"', "57х3", "2×0,2 м"]
    assert values_of(DIAMETER, cells) == [300, 100, 200, 108, 19.05, 38.1, 57, 200]


@pytest.mark.parametrize(
    ("heading", "cell", "expected"),
    [("DIAMETER_M", "200", 200), ("DIAMETER_M", "0.2", 200), ("DIAMETER_I", "8", 203.2)],
)
def test_a_unit_that_was_cut_short_is_the_one_that_fits(heading, cell, expected):
    assert values_of(DIAMETER, [cell], heading=heading) == [expected]


@pytest.mark.parametrize(
    ("heading", "cells", "unit", "expected"),
    [
        ("Asset Size (cm)", ["150", "300"], "mm", [150, 300]),
        ("Диаметр, м", ["500", "207"], "mm", [500, 207]),
        ("Диаметр, мм", ["0,5", "0,207"], "m", [500, 207]),
        ("Diameter", ["6", "8"], "in", [152.4, 203.2]),
    ],
)
def test_a_unit_that_the_values_contradict_is_asked_about(heading, cells, unit, expected):
    with pytest.raises(Ambiguous) as unclear:
        values_of(DIAMETER, cells, heading=heading)
    assert unit in dict(unclear.value.questions[0].choices)
    assert values_of(DIAMETER, cells, heading=heading, units={"value": unit}) == expected


def test_supply_and_return_lengths_add_up():
    cells = ["5(подача)", "4(подача); 4(обратка)", "2,5", "Т1 3 м, Т2 1,5 м", "2+2"]
    assert values_of(Number("m", summed=True), cells) == [5, 8, 2.5, 4.5, 4]


def test_costs_in_thousands_are_multiplied_out():
    assert values_of(Number("money"), ["12,5"], heading="Затраты, тыс. руб.") == [12_500]


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.lists(st.integers(0, 10**10), min_size=1, max_size=5), st.sampled_from([",.", ".,", " ,", " ."]))
def test_numbers_survive_any_local_format(cents, marks):
    cells = [f"{amount / 100:,.2f}".translate(str.maketrans(",.", marks)) for amount in cents]
    assert values_of(Number(), cells) == [amount / 100 for amount in cents]
