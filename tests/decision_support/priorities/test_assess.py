import csv
import io

import openpyxl
import pytest
from django.core.management import CommandError, call_command

from decision_support.assessment.defaults import settings_of
from decision_support.assessment.status import current_run
from network.pipes.models import Damage
from tests.support.records import make_example_section, make_section


def assess(*options):
    call_command("assess", "--network=town", *options, stdout=(out := io.StringIO()), stderr=io.StringIO())
    return {row["section"]: row for row in csv.DictReader(io.StringIO(out.getvalue()))}


def test_the_other_method_is_given_without_changing_the_network_and_equals_the_stored_one(network):
    asked = assess("--method=published")
    assert (round(float(asked["101"]["b"]), 2), round(float(asked["101"]["c"]), 2)) == (11.82, 4.05)
    settings = settings_of(network)
    assert settings.method == "pooled"
    settings.method = "published"
    settings.save()
    assert assess() == asked


def test_it_says_what_it_left_out_and_what_it_took_from_the_dates(network, capsys):
    make_example_section(network, "102")
    make_section(network, "later", commissioned=2010)
    call_command("assess", "--network=town")
    remarks = capsys.readouterr().err
    assert "laid after 2007 or retired: 1." in remarks
    assert "34 damages, the pressure_test option misses 100% of ruptures" in remarks


def test_stale_results_are_recomputed_first(network):
    Damage.objects.all().delete()
    assert {(row["basis"], row["omega"]) for row in assess().values()} == {("not_enough_data", "")}


def test_a_workbook_has_the_list_and_what_it_rests_on(network, tmp_path):
    assess(f"--out={tmp_path}/list.XLSX")
    book = openpyxl.load_workbook(tmp_path / "list.XLSX")
    assert book.sheetnames == ["assessment", "About", "Prices", "Diagnostic options"]
    assert dict(book["About"].values)["Prices"] == "Made-up examples"
    assert [row[0] for row in book["assessment"].values] == ["rank", 1, 2, 3]


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        ("--out=list.pdf", "must end in"),
        ("--out=no/such/list.csv", "Cannot write"),
        ("--network=x", "town"),
        ("--first-year=2007", "from 2008"),
    ],
)
def test_a_wrong_option_names_its_cause(network, option, cause):
    with pytest.raises(CommandError, match=cause):
        assess(option)


def test_the_advice_starts_after_the_records_or_in_the_year_asked_for(network):
    run = current_run(network)
    assert assess() == assess("--first-year=2008")
    assert int(assess()["101"]["advised_year"]) < run.first_year
    asked = assess(f"--first-year={run.first_year}", "--sort=priority")
    stored = run.results.order_by("priority").values_list("section__code", "advised_year")
    assert [(code, int(row["advised_year"])) for code, row in asked.items()] == list(stored)
    assert assess("--first-year=2200")["101"]["advised_year"] == "2200"


def test_the_released_columns_keep_their_places(network):
    names = list(assess()["101"])
    assert (names[0], names[8], names[28], names[29:31]) == (
        "rank",
        "replace_year",
        "end_node",
        ["priority", "advised_year"],
    )
