import io

import pytest
from django.core.management import CommandError, call_command

from network.breakers.models import Breaker, BreakerType, LogEntry
from tests.support.breakers import make_breaker, published_type

pytestmark = pytest.mark.django_db


@pytest.fixture
def load(tmp_path):
    def run(kind, text, *options, encoding="utf-8"):
        (path := tmp_path / "file.csv").write_text(text, encoding=encoding)
        out = io.StringIO()
        call_command(f"import_{kind}", path, *options, stdout=out, stderr=out)
        return out.getvalue()

    return run


def test_types_are_read_in_the_units_of_their_headings(load):
    load(
        "breaker_types",
        "Тип;Номинальное напряжение, кВ;Номинальный ток, А;Ток отключения, кА;"
        "Механический ресурс;Коммутационный ресурс;ΔI\nВВ-10;10;1000;31,5;50 000;100;5,4\n",
        encoding="utf-16",
    )
    kind = BreakerType.objects.get(name="ВВ-10")
    assert (kind.rated_current, kind.breaking_current, kind.operations, kind.current_scale) == (
        1,
        31.5,
        5e4,
        5.4,
    )


def test_a_russian_register_needs_no_mapping_even_with_latin_letters_in_a_type(load):
    kind = published_type()
    load(
        "breakers",
        "Выключатель;Тип;Подстанция;Механический износ, %;Коммутационный износ\n"
        "007;C-35M-630-10;Северная;35;0,2\n",
        encoding="cp1251",
    )
    columns = ("code", "type", "substation", "mechanical_wear", "switching_wear", "in_service")
    assert Breaker.objects.values_list(*columns).get() == ("007", kind.pk, "Северная", 0.35, 0.2, True)


@pytest.mark.parametrize(
    ("heading", "cell", "options"),
    [
        ("switching_wear", "2%", []),
        ("switching_wear", "0.02", []),
        ("switching wear (%)", "2", []),
        ("switching wear (%)", "0.02", ["--unit", "switching_wear=share"]),
        ("switching_wear", "2", ["--unit", "switching_wear=percent"]),
    ],
)
def test_wear_is_a_share_or_a_percentage(load, heading, cell, options):
    load("breakers", f"code,type,{heading}\nQ1,{published_type()},{cell}\n", *options)
    assert Breaker.objects.get().switching_wear == 0.02


@pytest.mark.parametrize(("heading", "cell"), [("switching_wear", "35"), ("switching wear (%)", "0.35")])
def test_wear_that_contradicts_its_heading_is_asked_about(load, heading, cell):
    with pytest.raises(CommandError, match="shares of 1 or percentages"):
        load("breakers", f"code,type,{heading}\nQ1,{published_type()},{cell}\n")


LOG = """Выключатель;Дата;Событие;Количество;Ток, А
Q1;15.03.2020;отключение КЗ;;5000
Q1;15.03.2020;отключение КЗ;;5000
Q1;16.03.2020;операции;120;
Q1;17.03.2020;капитальный ремонт;;
"""


def test_a_log_keeps_repeated_interruptions_and_a_second_import_changes_nothing(load):
    make_breaker()
    load("breaker_log", LOG)
    assert "0 added, 0 changed, 4 unchanged" in load("breaker_log", LOG)
    assert list(LogEntry.objects.order_by("pk").values_list("kind", "count", "current")) == [
        ("interruption", 1, 5),
        ("interruption", 1, 5),
        ("operation", 120, None),
        ("overhaul", 1, None),
    ]


def test_bad_rows_are_named_and_stop_the_import_unless_skipped(load):
    make_breaker()
    text = LOG + "Q9;18.03.2020;операции;1;\nQ1;19.03.2020;отключение;1;\n"
    with pytest.raises(CommandError, match="Nothing was stored"):
        load("breaker_log", text)
    assert not LogEntry.objects.exists()
    report = load("breaker_log", text, "--skip-invalid")
    assert "Row 6, column “Выключатель”: unknown breaker" in report
    assert "Row 7, column “Ток, А”: An interruption needs its current" in report
    assert LogEntry.objects.count() == 4
