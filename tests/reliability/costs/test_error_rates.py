import numpy as np
import pytest

from reliability.costs import DatedDamages, DiagnosticOption, Surveys, pressure_test_rates, survey_rates
from reliability.history import DamageKind

RUPTURE, PINHOLE, UNKNOWN = DamageKind.RUPTURE, DamageKind.PINHOLE, DamageKind.UNKNOWN


def damages(*rows):
    return DatedDamages(*map(np.array, zip(*rows, strict=True)))


def surveys(*rows):
    return Surveys(*map(np.array, zip(*rows, strict=True)))


def test_the_pressure_test_misses_what_breaks_in_the_heating_season():
    ruptures = [(0, 2000.0, RUPTURE, index < 4) for index in range(40)]
    pinholes = [(0, 2000.0, PINHOLE, index < 6) for index in range(10)]
    rates = pressure_test_rates(damages(*ruptures, *pinholes))
    assert rates.miss_rupture == pytest.approx(0.1)
    assert rates.miss_pinhole == pytest.approx(0.2)  # too few of its own: the rate of all damages


def test_a_few_records_give_no_rates():
    few = damages((0, 2001.1, RUPTURE, True))
    assert pressure_test_rates(few) is None
    assert survey_rates(surveys((0, 2000.5, 9, 5)), few, period=3, now=2020) is None


def test_a_survey_misses_only_the_winter_damages_of_its_own_section_and_period():
    missed = [(1, 2001.1, UNKNOWN, True)] * 4
    others = [
        (1, 2001.5, UNKNOWN, False),
        (1, 2000.1, UNKNOWN, True),
        (1, 2004.1, UNKNOWN, True),
        (2, 2001.1, UNKNOWN, True),
        (0, 2001.1, UNKNOWN, True),
    ]
    done = surveys((1, 2000.5, 60, 36), (3, 2019.5, 500, 500))
    rates = survey_rates(done, damages(*missed, *others), period=3, now=2020)
    option = rates.applied_to(DiagnosticOption(150, 3, 0, 0, 0, 0))
    assert rates.damages == 40
    assert (option.miss_rupture, option.miss_pinhole) == pytest.approx((0.1, 0.1))
    assert (option.survey, option.false_alarm_pinhole) == pytest.approx((150, 0.6))


def test_a_kind_gets_its_own_miss_rate_only_with_enough_misses():
    rows = [(0, 2001.1, RUPTURE, True)] * 10 + [(0, 1990.5, PINHOLE, False)] * 10
    rates = survey_rates(surveys((0, 2000.5, 80, 80)), damages(*rows), period=3, now=2020)
    assert (rates.miss_rupture, rates.miss_pinhole) == pytest.approx((0.2, 10 / 90))  # no pinhole missed


def on_one_day(day, in_heating_season, years=range(1990, 2020)):
    times = [np.datetime64(f"{year}-{day}").astype(int) / 365.25 + 1970 for year in years]
    return [(0, time, RUPTURE, in_heating_season) for time in times] * 2


@pytest.mark.parametrize(("day", "in_season"), [("01-01", True), ("07-01", False), ("12-31", True)])
def test_a_day_that_stands_in_for_the_year_says_nothing_of_the_season(day, in_season):
    by_year = on_one_day(day, in_season)
    assert pressure_test_rates(damages(*by_year)) is None
    assert survey_rates(surveys((0, 2000.5, 80, 80)), damages(*by_year), period=3, now=2020) is None


def test_an_old_log_of_years_spoils_the_season_of_the_dated_damages_after_it():
    dated = [(0, 2020.1 + index / 150, RUPTURE, index < 5) for index in range(50)]
    assert pressure_test_rates(damages(*on_one_day("01-01", True), *dated)) is None


def test_a_log_with_one_day_for_each_season_still_tells_it():
    summer, winter = (
        on_one_day("07-15", False, range(1990, 2017)),
        on_one_day("01-15", True, range(2017, 2020)),
    )
    assert pressure_test_rates(damages(*summer, *winter)).miss_rupture == pytest.approx(0.1)


def test_the_day_of_one_years_pressure_test_is_a_real_date():
    found = on_one_day("06-10", False, years=[2019] * 49)
    winter = [(0, 2019.1, RUPTURE, True)] * 2
    assert pressure_test_rates(damages(*found, *winter)).miss_rupture == pytest.approx(0.02)


def surveys_of_one_kind_each(count):
    """Where ruptures were found, 2 false alarms for each; where pinholes were, 1 for 4."""
    done = [(n, 2000.5, 12, 4) if n % 2 else (n, 2000.5, 5, 4) for n in range(count)]
    found = [
        (n, 2000.5 + k / 20, RUPTURE if n % 2 else PINHOLE, False) for n in range(count) for k in range(4)
    ]
    return survey_rates(surveys(*done), damages(*found), period=3, now=2020)


def test_false_alarms_go_by_kind_where_the_log_tells_the_kind():
    option = surveys_of_one_kind_each(20).applied_to(DiagnosticOption(150, 3, 0, 0, 0, 0))
    assert (option.false_alarm_rupture, option.false_alarm_pinhole) == pytest.approx((2, 0.25))


def test_with_few_of_a_kind_both_take_the_common_rate():
    option = surveys_of_one_kind_each(10).applied_to(DiagnosticOption(150, 3, 0, 0, 0, 0))
    assert (option.false_alarm_rupture, option.false_alarm_pinhole) == pytest.approx((45 / 40, 45 / 40))
