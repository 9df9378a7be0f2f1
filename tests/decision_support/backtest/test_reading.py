from dataclasses import fields

import pytest

from decision_support.backtest.reading import Row


@pytest.mark.parametrize(("forecast", "shown"), [(2.36, "2.4"), (398.4, "398"), (None, "—")])
def test_a_small_forecast_keeps_the_decimal_that_explains_its_error(forecast, shown):
    row = Row(**{field.name: None for field in fields(Row)} | {"forecast": forecast})
    assert row.forecast_text == shown
