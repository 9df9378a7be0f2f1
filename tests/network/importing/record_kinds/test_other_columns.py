import pytest

from network.pipes.models import Diagnostic, Replacement, Section, Treatment
from tests.network.importing.visits import Visit
from tests.support.records import make_section

REGISTER = "code;year;length;Грунт;Depth, m;Zone no\n1;1990;50;глина;1,5;01\n2;1990;50;Глина;н/д;02\n"


def attributes():
    return list(Section.objects.values_list("attributes", flat=True))


def test_a_column_is_kept_as_words_or_as_numbers_with_gaps(run):
    result = run(
        "sections", REGISTER, "--attribute", "грунт", "--attribute", "Depth, m", "--attribute", "Zone no"
    )
    assert attributes() == [
        {"Грунт": "глина", "Depth, m": 1.5, "Zone no": "01"},
        {"Грунт": "глина", "Zone no": "02"},
    ]
    assert "not used" not in result.err
    assert "no column “Soil”" in run("sections", REGISTER, "--attribute", "Soil").failure


def test_a_file_of_one_attribute_leaves_the_others_and_an_empty_cell_clears_it(run, network):
    for code in "123":
        make_section(network, code, attributes={"Soil": "clay", "Depth": 2})
    run("sections", "code,Depth\n1,3\n2,\n3,#REF!\n", "--attribute", "Depth")
    assert attributes() == [{"Soil": "clay", "Depth": 3}, {"Soil": "clay"}, {"Soil": "clay", "Depth": 2}]


def test_the_browser_suggests_the_usual_attributes_and_keeps_those_that_are_ticked(client_as, network):
    page = Visit(client_as("planner"), network, REGISTER)
    boxes = page.page.context["reading"].attribute_boxes()
    assert [box.choice_label for box, is_usual, _samples in boxes if is_usual] == ["Грунт", "Depth, m"]
    page.press("check", {"attributes": ["Грунт"]})
    page.press("store")
    assert attributes() == [{"Грунт": "глина"}] * 2


def test_a_street_is_still_the_name_where_there_is_no_other(run):
    run("sections", "code;year;length;Улица;Трубопровод;load_cut\n1;1990;50;Мира;Т2;1,5\n")
    assert Section.objects.values_list("name", "street", "pipe", "load_cut").get() == (
        "Мира",
        "Мира",
        "return",
        1.5,
    )


@pytest.mark.parametrize(
    ("heading", "cell"), [("Pipe", "steel"), ("Pipe diameter total", "6"), ("Диаметр изоляции", "300")]
)
def test_a_column_that_only_looks_like_a_field_never_stops_a_file(run, heading, cell):
    result = run("sections", f"code,year,length,{heading}\n1,1990,50,{cell}\n")
    assert Section.objects.values_list("pipe", "diameter").get() == ("", None)
    assert f"not used: “{heading}”" in result.err


def test_a_ditto_mark_in_a_column_that_is_not_used_is_no_concern(run):
    result = run("sections", "code,year,length,owner\n1,1990,50,то же\n2,1990,50,то же\n")
    assert ("2 added" in result.out, "Warning" in result.err) == (True, False)


def test_a_status_needs_no_warning_where_the_year_of_retirement_is_given(run):
    content = "code,year,length,retired,Note 2\n1,1990,50,2001,Abandoned\n"
    content += "2,1990,50,,not abandoned\n3,1990,50,,не действует\n"
    assert "Row 4, column “Note 2”: “не действует”" in run("sections", content).err


def test_treatments_surveys_and_old_pipes_are_read(run, network):
    make_section(network, "1", material="steel")
    run("treatments", "Участок;Дата;Вид работ;Стоимость\n1;05.05.2001;Монтаж ЭХЗ;10\n1;2003;санация ЦПП;\n")
    assert list(Treatment.objects.order_by("date").values_list("kind", "date__year")) == [
        ("cathodic", 2001),
        ("lining", 2003),
    ]
    run("diagnostics", 'section,date,method,"Утонение стенки, %",findings\n1,2001-05-05,ВТД,35%,12; 40.5\n')
    assert Diagnostic.objects.values_list("wall_loss", "findings").get() == (35, [12, 40.5])
    replaced = "section,date,old_diameter,old_material\n1,2004-05-05,2х150,\n"
    run("replacements", replaced)
    assert "1 unchanged" in run("replacements", replaced).out
    assert Replacement.objects.values_list("old_diameter", "old_material").get() == (150, "steel")
