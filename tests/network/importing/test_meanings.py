import pytest

from network.importing.values.dates import Year
from network.importing.values.numbers import Number
from network.importing.values.text import Flag, Label
from tests.network.importing.samples import read_column, values_of


@pytest.mark.parametrize(
    ("value_type", "cells", "told", "expected"),
    [
        (Flag(), ["F.", "Susp", "1"], {"f": "1", "susp": "0"}, [True, False, True]),
        (Flag(), ["0", "1"], {"0": "1", "1": "0"}, [True, False]),
        (Number(), ["-1", "1", "many"], {"-1": "", "many": "12"}, [None, 1, 12]),
        (Year(), [1900, 1975], {"1900": ""}, [None, 1975]),
        (Label(), ["CI", "", "PE"], {"ci": "cast iron", "": "steel"}, ["cast iron", "steel", "PE"]),
    ],
)
def test_a_cell_of_any_type_can_be_explained(value_type, cells, told, expected):
    assert values_of(value_type, cells, values={"value": told}) == expected


def test_a_meaning_that_no_row_needs_is_pointed_out():
    (warning,) = read_column(Number(), ["1"], values={"value": {"mnay": "12"}}).warnings
    assert "No row has “mnay”" in warning
