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
