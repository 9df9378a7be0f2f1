import numpy as np
import pytest

from reliability.fuzzy.accuracy import Accuracy, accuracy


def test_the_three_errors_of_a_small_example():
    result = accuracy(np.array([0.1, 0.7]), np.array([0.2, 0.4]))
    assert result.rmse == pytest.approx(0.05**0.5)
    assert result.theil == pytest.approx(0.05**0.5 / (0.5 + 0.1**0.5))
    assert result.mape == pytest.approx((0.5 + 0.75) / 2)


def test_a_reference_of_zero_stays_out_of_the_percentage_error():
    assert accuracy(np.array([0.1, 0.6]), np.array([0, 0.5])).mape == pytest.approx(0.2)
    assert accuracy(np.zeros(2), np.zeros(2)) == Accuracy(2, 0, 0, 0, None)


def test_rows_without_an_answer_are_counted_and_not_scored():
    assert accuracy(np.array([np.nan, 0.5]), np.array([0.9, 0.5])) == Accuracy(2, 1, 0, 0, 0)
    assert accuracy(np.array([np.nan]), np.array([0.9])) == Accuracy(1, 1, None, None, None)
