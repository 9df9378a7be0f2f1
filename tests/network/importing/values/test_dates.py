from datetime import date, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from network.importing.problems import Ambiguous
from network.importing.values.dates import ApproximateYear, Date, Year
from tests.network.importing.samples import read_column, refusal_of, values_of


@pytest.mark.parametrize(
    "cell",
    [
        "06.08.2007", "6.8.07", "06.08.2007 г.", "06.08.2007 14:30", "2007-08-06", "2007/08/06",
        "2007-08-06T23:30:00+03:00", "2007/08/06 00:00:00+00", "20070806", "6 Aug 2007", "06-AUG-07",
        "August 6, 2007", "6 августа 2007 года", "39300", "39300,6", 39300,
        "Mon, 06 Aug 2007 23:15:00 GMT", "Mon Aug 06 2007 01:00:00 GMT+0400 (MSD)", "пн, 06.08.2007",
        "6 авг. 2007 г., 9 ч. 15 мин.", "06.08.07 9.15", "8:05 6.8.2007", "1186358400000", "1186358400",
        "/Date(1186358400000)/", "Monday, 6th August 2007", datetime(2007, 8, 6, 23, 59),
    ],
)  # fmt: skip
def test_one_day_in_every_spelling(cell):
    assert values_of(Date(), [cell]) == [date(2007, 8, 6)]


def test_one_telling_date_decides_the_order_for_the_whole_column():
    assert values_of(Date(), ["1/2/2020 3:15:00 PM", "1/13/2020"])[0] == date(2020, 1, 2)
    assert values_of(Date(), ["1/2/2020", "13/1/2020"])[0] == date(2020, 2, 1)


@pytest.mark.parametrize(
    "cells", [["1/2/2020", "3/4/2020"], ["13/1/2020", "1/13/2020"], ["1/2/2020", "13.01.2020"]]
)
def test_an_order_that_stays_open_is_asked_about(cells):
    with pytest.raises(Ambiguous) as unclear:
        values_of(Date(), cells)
    assert unclear.value.questions[0].option == "date_order"


def test_a_column_that_a_spreadsheet_half_converted_is_pointed_out():
    converted = [date(2020, month, 3) for month in range(1, 5)]
    left = [f"{day}/03/2020" for day in range(20, 24)]
    assert "swapped" in read_column(Date(), converted + left).warnings[0]
    assert read_column(Date(), [*converted, *left, date(2020, 1, 25)]).warnings == []


def test_a_date_against_the_given_order_is_refused_not_swapped():
    rows = read_column(Date(), ["1/2/2020", "13/1/2020"], date_order="mdy")
    assert (rows.values["value"], rows.problems[0].row) == ([date(2020, 1, 2)], 3)


@pytest.mark.parametrize(
    ("cell", "cause"),
    [("31.02.2006", "no such date"), ("2005", "only a year"), ("12", "not a date"), ("spring", "not a date")],
)
def test_what_is_not_a_day_is_refused(cell, cause):
    assert cause in refusal_of(Date(), cell)


@pytest.mark.parametrize(
    "cell",
    [
        "1983",
        "1983.0",
        "1 983",
        "1983 г.",
        "05.1983",
        "1/2/1983",
        "12/25/1983 12:00:00 AM",
        30500,
        date(1983, 5, 1),
    ],
)
def test_a_year_needs_no_question_about_order(cell):
    assert values_of(Year(), [cell]) == [1983]


@pytest.mark.parametrize("cell", ["до 1960", "before 1960", "1960s", "1960-е", "~1960", "1960-1965", "1960?"])
def test_a_rough_year_is_kept_with_a_warning(cell):
    rows = read_column(Year(), [cell])
    assert rows.values["value"] == [1960]
    assert isinstance(rows.values["value"][0], ApproximateYear)
    assert "approximate" in rows.warnings[-1]


def test_placeholders_for_a_year_are_empty():
    assert values_of(Year(), ["0", "UNKNOWN", "9999"]) == [None] * 3


def test_the_date_that_programs_write_for_an_unknown_one_is_pointed_out():
    assert "unknown date" in read_column(Year(), ["1/1/1900 12:00:00 AM"]).warnings[0]


def test_a_mistyped_year_is_not_taken_for_a_serial_date():
    assert [problem.row for problem in read_column(Year(), ["1983", "1990", "19833"]).problems] == [4]


def test_a_year_in_a_cell_formatted_for_dates_is_not_taken_for_1905():
    assert "1983" in refusal_of(Year(), date(1905, 6, 5))


@pytest.mark.parametrize(
    ("cells", "warned"),
    [
        (["1970-01-01"] * 3 + ["1984-06-15"], True),
        (["1970-01-01"] * 3 + ["1984-01-01"] * 2, False),
        (["1/1/1950"] * 6 + ["6/15/1984"] * 6, True),
        (["1900"] * 3 + ["1950"], True),
        (["1900"] * 3 + ["1902", "1905"], False),
    ],
)
def test_a_placeholder_is_one_that_is_far_commoner_than_its_like(cells, warned):
    warnings = read_column(Year(of_laying=True), cells).warnings
    assert any("placeholder" in warning for warning in warnings) == warned


def test_zero_is_no_year_and_two_zeros_are_one_only_among_short_years():
    assert values_of(Year(), ["78", "0", "00", "5", "99"]) == [1978, None, 2000, 2005, 1999]
    assert values_of(Year(), ["1978", "00"]) == [1978, None]


def test_local_midnights_in_milliseconds_keep_their_own_year():
    moscow = [
        (date(year, 1, 1) - date(1970, 1, 1)).days * 86_400_000 - 3 * 3_600_000 for year in (1965, 1975, 1988)
    ]
    assert values_of(Year(), [str(count) for count in moscow]) == [1965, 1975, 1988]


@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    st.lists(st.dates(date(1950, 1, 1), date(2025, 1, 1)), min_size=1, max_size=4),
    st.sampled_from(["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%m-%d-%Y", "%d %b %Y"]),
)
def test_dates_are_read_rightly_or_asked_about(days, pattern):
    try:
        assert values_of(Date(), [day.strftime(pattern) for day in days]) == days
    except Ambiguous:
        assert all(day.day <= 12 for day in days)
