import pytest
from django import forms
from django.utils import translation

from network.common.amounts import TypedAmount


class Price(TypedAmount, forms.FloatField):
    pass


@pytest.mark.parametrize(
    ("language", "amount", "shown"),
    [("en", 10**6, "1,000,000"), ("en", 0.125, "0.125"), ("en", 0.0, "0"), ("ru", 1234.567, "1\xa0234,567")],
)
def test_an_amount_is_shown_grouped_and_read_back_unchanged(language, amount, shown):
    with translation.override(language):
        assert Price().prepare_value(amount) == shown
        assert Price().clean(shown) == amount


@pytest.mark.parametrize("typed", ["1,5", "0,125", "12,34,567"])
def test_a_comma_that_groups_nothing_is_refused_in_english(typed):
    with translation.override("en"), pytest.raises(forms.ValidationError):
        Price().clean(typed)
