import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from network.history.models import ChangeSet
from network.history.undo import undo
from network.importing.kinds import record_kinds
from network.importing.options import ReadOptions
from network.importing.planning import plan_import
from network.importing.problems import FileRefused
from network.importing.storing import store
from network.importing.tables import open_table
from network.pipes.models import Damage, Section
from tests.support.records import make_network, make_section

HEAD = "code,commissioned,length\n"
MIXED = HEAD + "1,1990,50\n2,1990,-5\n3,,70\n"


def planned(text, network, kind="sections"):
    kind = record_kinds()[kind]
    return plan_import(kind, open_table(text.encode(), kind.fields), network, ReadOptions())


def test_one_refused_row_stops_the_whole_file_and_each_is_reported(run):
    result = run("sections", MIXED)
    assert "--skip-invalid" in result.failure
    assert "Row 3, column “length”: “-5” must be above zero" in result.err
    assert "Row 4, column “commissioned”: a value is required" in result.err
    assert not Section.objects.exists()


def test_skip_invalid_stores_the_good_rows(run):
    result = run("sections", MIXED, "--skip-invalid")
    assert (result.out, result.failure) == ("Sections: 1 added, 0 changed, 0 unchanged, 2 refused.\n", "")
    assert Section.objects.get().code == "1"


def test_a_file_with_no_good_row_fails_even_with_skip_invalid(run):
    assert "Nothing was stored" in run("sections", HEAD + "1,1990,0\n", "--skip-invalid").failure


def test_a_dry_run_reports_and_stores_nothing(run):
    assert "1 added" in run("sections", MIXED, "--skip-invalid", "--dry-run").out
    assert not Section.objects.exists()


def test_an_import_is_one_change_set_with_every_version_and_a_repeat_is_none(run, network):
    make_section(network, "1")
    for _ in range(2):
        run("sections", HEAD + "1,1990,50\n2,1991,60\n")
    changes = ChangeSet.objects.get(source="import")
    versions = Section.history.filter(change_set=changes).order_by("code")
    assert changes.summary == "records.csv"
    assert list(versions.values_list("code", "history_type", "length", "diameter", "version")) == [
        ("1", "~", 50, 500, 2),
        ("2", "+", 60, None, 1),
    ]


def test_undoing_an_import_restores_what_it_changed_and_removes_what_it_added(run, network, person):
    make_section(network, "1")
    run("damages", "code,section,date,insert_length\nA,1,2001-01-01,4\n")
    run("damages", "code,section,date,insert_length\nA,1,2001-01-01,6\nB,1,2002-01-01,7\n")
    undo(ChangeSet.objects.filter(source="import").latest("at"), person("planner"))
    assert Damage.objects.values_list("code", "insert__length").get() == ("A", 4)


def test_an_absent_column_keeps_stored_values_and_an_empty_cell_clears_one(run, network):
    make_section(network, "1", material="steel", district="North")
    run("sections", "code,district\n1,\n")
    assert Section.objects.values_list("material", "district", "length").get() == ("steel", "", 1000)


def test_other_networks_are_left_alone(run):
    other = make_section(make_network("other"), "1")
    assert "unknown section" in run("damages", "section,date\n1,2001-01-01\n").err
    assert "1 added" in run("sections", HEAD + "1,1990,50\n").out
    assert Section.objects.get(pk=other.pk).length == 1000


@pytest.mark.parametrize(
    ("heading", "cell", "cause"),
    [
        ("diameter", "2", "greater than or equal to 5"),
        ("name", "x" * 301, "at most 300"),
        ("retired", "1980", "before it is commissioned"),
        ("observed_from", "1700", "greater than or equal to 1800"),
    ],
    ids=lambda value: value[:12],
)
def test_the_models_own_rules_refuse_a_row(run, heading, cell, cause):
    result = run(
        "sections", f"code,commissioned,length,{heading}\n1,1990,50,{cell}\n", "--unit", "diameter=mm"
    )
    assert f"Row 2, column “{heading}”" in result.err
    assert cause in result.err


def test_a_change_is_checked_against_the_values_that_it_leaves(run, network):
    make_section(network, "1", retired=2000)
    assert "before it is commissioned" in run("sections", "code,commissioned\n1,2005\n").err


@pytest.mark.parametrize(
    ("content", "remedy", "answer"),
    [
        ("code,commissioned,span\n1,1990,50\n", "--map length=", ["--map", "length=span"]),
        ("code;commissioned;length\n1;1990;0,050\n", "--unit length=", ["--unit", "length=km"]),
        ("code;commissioned;length\n1;1990;50,000\n", "--decimal", ["--decimal", "comma"]),
    ],
)
def test_a_question_names_the_option_that_answers_it(run, content, remedy, answer):
    assert remedy in run("sections", content).failure
    run("sections", content, *answer)
    assert Section.objects.get().length == 50


def test_a_russian_heading_can_be_named_under_an_ascii_locale(run):
    undecoded = "length=Пролёт".encode().decode("ascii", "surrogateescape")
    assert "1 added" in run("sections", "code,commissioned,Пролёт\n1,1990,50\n", "--map", undecoded).out


def test_a_record_edited_after_planning_is_not_overwritten(network):
    section = make_section(network, "1")
    plan = planned(HEAD + "1,1990,50\n2,1990,60\n", network)
    section.length = 777
    section.save()
    with pytest.raises(FileRefused, match="meanwhile"):
        store(plan, "late.csv")
    assert Section.objects.get().length == 777


def test_an_import_that_stops_halfway_leaves_nothing(network):
    make_section(network, "1")
    plan = planned("section,date\n1,2001-01-01\n", network, "damages")

    def fail(share, step):
        assert Damage.objects.exists()
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        store(plan, "half.csv", progress=fail)
    assert (Damage.objects.count(), Damage.history.count()) == (0, 0)


def test_the_number_of_queries_does_not_grow_with_the_rows(run):
    def queries(numbers):
        with CaptureQueriesContext(connection) as captured:
            for length in (50, 60):
                assert run("sections", HEAD + "".join(f"{n},1990,{length}\n" for n in numbers)).out
                rows = "".join(f"{n},2001-01-01,{length}\n" for n in numbers)
                assert run("damages", "section,date,insert_length\n" + rows).out
        return len(captured)

    assert queries(range(1, 3)) == queries(range(10, 210))
