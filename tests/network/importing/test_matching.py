from datetime import date

import pytest
from django.db import transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from network.pipes.models import Damage, Section
from tests.support.records import make_damage, make_section

HEAD = "code,section,date,kind,cause\n"


@pytest.fixture(autouse=True)
def section(network):
    make_section(network, "0200")
    return make_section(network, "ТК-1")


def test_two_identical_rows_without_a_code_stay_two_however_often_they_are_imported(run):
    twins = HEAD + ",ТК-1,2001-05-05,свищ,\n" * 2
    assert "2 added" in run("damages", twins).out
    assert "0 added, 0 changed, 2 unchanged" in run("damages", twins).out
    assert "1 added, 0 changed, 2 unchanged" in run("damages", twins + ",ТК-1,2001-05-05,свищ,\n").out


def test_a_corrected_cause_changes_the_damage_instead_of_doubling_it(run):
    run("damages", HEAD + ",ТК-1,2001-05-05,свищ,age\n")
    run("damages", HEAD + ",ТК-1,2001-05-05,свищ,corrosion\n")
    assert Damage.objects.get().cause == "corrosion"


def test_another_kind_on_the_same_day_is_another_damage_and_is_pointed_out(run, section):
    make_damage(section, date(2001, 5, 5), kind="rupture")
    assert "same place and day" in run("damages", HEAD + ",ТК-1,2001-05-05,свищ,\n").err
    assert Damage.objects.count() == 2


def test_a_damage_that_a_crew_entered_gains_its_act_number_and_never_loses_it(run, section):
    make_damage(section, date(2001, 5, 5))
    run("damages", HEAD + "17,ТК-1,2001-05-05,свищ,\n")
    run("damages", HEAD + "б/н,ТК-1,2001-05-05,свищ,age\n")
    assert Damage.objects.values_list("code", "kind", "cause").get() == ("17", "pinhole", "age")


def test_next_years_acts_with_the_same_numbers_do_not_overwrite_this_years(run):
    run("damages", HEAD + "1,ТК-1,2001-05-05,,\n2,ТК-1,2001-06-06,,\n")
    next_year = HEAD + "1,0200,2002-02-01,,\n2,ТК-1,2002-03-01,,\n"
    assert run("damages", next_year, "--skip-invalid").err.count("start again each year") == 2
    assert "2 added" in run("damages", next_year, "--map", "code=").out
    assert Damage.objects.count() == 4


def test_a_code_twice_in_a_file_is_refused_unless_the_rows_are_equal(run):
    result = run("sections", "code,commissioned,length\n7,1990,50\n7,1990,50\n7,1990,60\n", "--skip-invalid")
    assert "Row 3, column “code”: skipped as an exact repeat" in result.err
    assert "Row 4, column “code”: “7” is also in row 2" in result.err
    assert Section.objects.get(code="7").length == 50


@pytest.mark.parametrize(("written", "meant"), [("tk-1", "ТК-1"), ("ТК – 1", "ТК-1"), ("200", "0200")])
def test_a_section_is_found_under_a_code_that_looks_the_same(run, written, meant):
    assert "written differently" in run("damages", f"section,date\n{written},2001-05-05\n").err
    assert Damage.objects.get().section.code == meant


def test_a_code_that_could_mean_two_sections_is_refused(run, network):
    make_section(network, "00200")
    assert "could mean any of" in run("damages", "section,date\n200,2001-05-05\n").err


def test_latin_letters_update_the_cyrillic_section_but_a_lost_zero_only_warns(run):
    result = run("sections", "code,commissioned,length\nTK-1,1990,50\n200,1990,60\n")
    assert dict(Section.objects.values_list("code", "length")) == {"ТК-1": 50, "0200": 1000, "200": 60}
    assert "differs only in zeros" in result.err


ROW = st.tuples(
    st.sampled_from(["", "", "1", "2"]),
    st.sampled_from(["ТК-1", "0200"]),
    st.sampled_from(["2001-05-05", "2001-05-06"]),
    st.sampled_from(["", "свищ", "разрыв"]),
    st.sampled_from(["", "age"]),
    st.sampled_from(["", "", "2", "3"]),
).map(",".join)


@settings(max_examples=30, suppress_health_check=list(HealthCheck))
@given(st.lists(ROW, max_size=5), st.lists(ROW, min_size=1, max_size=6))
def test_whatever_is_stored_a_second_import_of_a_file_changes_nothing(run, earlier, rows):
    def load(lines):
        return run("damages", "\n".join([HEAD.strip() + ",insert_length", *lines]), "--skip-invalid")

    with transaction.atomic():
        load(earlier)
        load(rows)
        versions = Damage.history.count()
        load(rows)
        assert Damage.history.count() == versions
        transaction.set_rollback(True)
