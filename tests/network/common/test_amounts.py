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


@pytest.mark.parametrize(
    ("language", "typed", "amount"),
    [
        ("ru", "50 млн", 50e6),
        ("ru", "1,5 млрд руб.", 1.5e9),
        ("ru", "2,01 тыс. ₽", 2010),
        ("ru", "3 миллиона рублей", 3e6),
        ("ru", "1 200 р.", 1200),
        ("en", "1.5M", 1.5e6),
        ("en", "$750", 750),
        ("en", "1.5 M USD", 1.5e6),
        ("en", "1,200 k", 1.2e6),
        ("en", "50 млн", 50e6),
    ],
)
def test_an_amount_may_be_typed_as_people_say_it(language, typed, amount):
    with translation.override(language):
        assert Price().clean(typed) == amount


@pytest.mark.parametrize("typed", ["млн", "руб.", "5 млн млн", "1,5 M", "1.2.3 k", "5 mm"])
def test_words_that_make_no_amount_are_refused(typed):
    with translation.override("en"), pytest.raises(forms.ValidationError):
        Price(required=False).clean(typed)
