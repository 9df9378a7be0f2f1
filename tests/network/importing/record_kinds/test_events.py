from datetime import date
from decimal import Decimal

import pytest

from network.pipes.models import Damage, Diagnostic, InsertRepair, Replacement
from tests.support.records import make_section

LOG = "code,section,date,insert_length\n"


@pytest.fixture(autouse=True)
def section(network):
    make_section(network, "2")
    return make_section(network, "1")


def test_a_damages_insert_follows_its_corrections_and_outlives_an_empty_cell(run):
    for row in ("7,1,2001-05-05,4", "7,1,2001-05-06,6", "7,2,2001-05-06,"):
        assert run("damages", LOG + row).out
    insert = InsertRepair.objects.get()
    assert (insert.damage, insert.section.code, insert.date, insert.length) == (
        Damage.objects.get(),
        "2",
        date(2001, 5, 6),
        6,
    )
    assert insert.history.count() == 3


@pytest.mark.parametrize("order", [1, -1])
def test_an_insert_in_both_the_log_and_the_list_of_repairs_is_stored_once(run, order):
    files = [
        ("damages", LOG + "7,1,2001-05-05,4"),
        ("inserts", "Участок;Дата ремонта;Длина вставки, м\n1;05.05.2001;4"),
    ]
    for kind, content in files[::order]:
        assert run(kind, content).out
    assert InsertRepair.objects.get().damage == Damage.objects.get()


def test_diagnostics_are_read_in_the_trades_words(run):
    run(
        "diagnostics",
        "Участок;Дата обследования;Метод;Выявлено аномалий;Подтверждено;Продление, лет;"
        "Стоимость, тыс. руб. с НДС\n"
        "1;05.05.2001;Акустическая томография;5;3;4;12,5\n"
        "1;05.05.2001;Гидравлические испытания;;;;\n2;06.05.2001;ВТД;0;0;;\n",
    )
    columns = ("method", "anomalies_reported", "anomalies_confirmed", "extension", "cost")
    assert list(Diagnostic.objects.order_by("pk").values_list(*columns)) == [
        ("tomography", 5, 3, 4, Decimal(12_500)),
        ("pressure_test", None, None, None, None),
        ("in_line", 0, 0, None, None),
    ]


@pytest.mark.parametrize(
    ("kind", "content", "cause"),
    [
        ("damages", "section,date\n1,2190-01-01", "future"),
        ("damages", "section,date,position\n1,2001-01-01,1500", "beyond the end"),
        ("damages", "section,date,cost\n1,2001-01-01,-5", "greater than or equal to 0"),
        ("damages", "section,date,note\n1,2001-01-01," + "x" * 2001, "at most 2000"),
        ("damages", LOG + "1,1,2001-01-01,-3", "greater than or equal"),
        ("inserts", "section,date,length\n1,2001-01-01,0", "required"),
        ("diagnostics", "section,date,method,reported,confirmed\n1,2001-01-01,ili,1,2", "More anomalies"),
        ("diagnostics", "section,date,method\n1,2001-01-01,dowsing", "not one of"),
        ("replacements", "section,date\n1,1980-01-01", "precedes"),
        ("replacements", "section,date,cost\n1,2001-01-01,5\n1,2001-01-01,6", "also in row 2"),
    ],
    ids=lambda value: value[:14],
)
def test_an_event_that_a_form_would_refuse_is_refused(run, kind, content, cause):
    result = run(kind, content)
    assert cause in result.err
    assert "Nothing was stored" in result.failure


def test_a_section_is_replaced_once_a_day_whatever_the_act_number(run):
    run("replacements", "code,section,date,cost\nA,1,2001-01-01,10.10")
    assert "1 unchanged" in run("replacements", "section,date,cost\n1,2001-01-01,10.1").out
    assert "another number" in run("replacements", "code,section,date\nB,1,2001-01-01").err
    assert Replacement.objects.count() == 1


@pytest.mark.parametrize(
    ("first", "last", "warnings"),
    [(1984, 2006, []), (1995, 2007, ["well before"]), (1983, 2000, ["well past"]), (1983, 2010, ["outside"])],
)
def test_a_window_that_does_not_suit_the_log_is_pointed_out(run, first, last, warnings):
    said = run("damages", f"section,date\n1,{first}-01-01\n1,{last}-01-01", "--dry-run").err
    assert [text for text in ("well before", "well past", "outside") if text in said] == warnings


def test_the_window_is_judged_on_stored_damages_too(run):
    run("damages", "section,date\n1,1984-01-01")
    assert "window" not in run("damages", "section,date\n1,2007-01-01").err
