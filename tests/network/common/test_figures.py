import pytest
from django.utils import translation

from network.common import figures


@pytest.mark.parametrize(
    ("format_", "value", "expected"),
    [
        (figures.number, 1234567.5, "1,234,568"),
        (figures.number, -0.2, "0"),
        (figures.number, float("nan"), "—"),
        (figures.rounded, 412345, "412,000"),
        (figures.rounded, 0.000012345, "0.0000123"),
        (figures.rounded, None, "—"),
        (figures.trimmed, 85.50, "85.5"),
        (figures.trimmed, 1000.0, "1,000"),
        (figures.trimmed, 0.001, "0.001"),
        (figures.condition, 0.99996, "0.999"),
        (figures.condition, 1.0, "1.000"),
        (figures.expected, 0.00254, "0.0025"),
        (figures.expected, 1.2e-11, "<\N{NO-BREAK SPACE}0.001"),
        (figures.percent, 0.126, "13%"),
        (figures.money, 999_700, "1\xa0M"),
        (figures.money, -412_345, "−412,000"),
        (figures.money, 2.345e10, "23.4\xa0bn"),
    ],
)
def test_figures_are_rounded_for_reading(format_, value, expected):
    assert format_(value) == expected


def test_russian_figures_have_spaces_commas_and_the_rouble_sign():
    with translation.override("ru"):
        assert figures.number(1234.5, 1) == "1\xa0234,5"
        assert figures.money(2_500_000, "RUB") == "2,5\xa0млн\xa0₽"
