import pytest

from network.importing.headings import candidates
from network.importing.kinds import record_kinds


def field_of(kind, name):
    return next(field for field in record_kinds()[kind].fields if field.name == name)


@pytest.mark.parametrize(
    ("kind", "heading", "name"),
    [
        ("sections", "№ уч-ка", "code"),
        ("sections", "Способ прокл.", "laying"),
        ("sections", "Нач. узел", "start_node"),
        ("sections", "Кон. камера", "end_node"),
        ("sections", "Протяж. уч-ка, м", "length"),
        ("sections", "Constr. year", "commissioned"),
        ("damages", "Дата обнар.", "date"),
        ("damages", "Характер повр.", "kind"),
        ("damages", "WO #", "code"),
        ("damages", "Дата устр.", None),
        ("damages", "Ст.", None),
        ("sections", "Год посл. ремонта", None),
        ("sections", "Кол-во опор", None),
    ],
)
def test_a_heading_may_be_abbreviated(kind, heading, name):
    found = candidates(record_kinds()[kind].fields, [heading, "a long heading of no field"], {})
    assert list(found) == ([name] if name else [])


@pytest.mark.parametrize(
    ("name", "cell", "value"),
    [
        ("laying", "непрох. канал", "non_walkable_duct"),
        ("laying", "подз. кан.", "non_walkable_duct"),
        ("laying", "прох. канал", "walkable_duct"),
        ("laying", "подв.", "indoor"),
        ("laying", "под.", None),
        ("laying", "подз.", None),
        ("pipe", "под.", "supply"),
        ("pipe", "обр.", "return"),
    ],
)
def test_so_may_a_value_where_it_can_mean_only_one_thing(name, cell, value):
    assert field_of("sections", name).type.recognise(cell) == value
