import pytest

from network.importing.options import RowFilter
from network.importing.problems import Ambiguous, FileRefused
from network.importing.tables import open_table
from tests.network.importing.samples import BODY, EXPECTED, FIELDS, HEADINGS, as_csv, as_xlsx, read

LAYOUTS = {
    "title": [["Реестр участков"], [], HEADINGS, *BODY],
    "export details": [["Дата", "01.01.2020"], ["Автор", "ПТО"], HEADINGS, *BODY],
    "units row": [["Номер участка", "Длина", "Дата", "Улица"], ["", "м", "", ""], *BODY],
    "numbered columns": [HEADINGS, [1, 2, 3, 4], *BODY],
    "groups above": [["Участок", "", "Прочее", ""], HEADINGS, *BODY],
    "headings on two rows": [["Номер участка", "Сведения", "", ""], ["", *HEADINGS[1:]], *BODY],
    "totals": [
        HEADINGS,
        BODY[0],
        ["Итого по району", 1250.5],
        BODY[1],
        ["ВСЕГО:", 1292.5],
        ["", "Total", ""],
    ],
    "headings repeated": [HEADINGS, BODY[0], [], HEADINGS, BODY[1]],
    "reversed": [row[::-1] for row in (HEADINGS, *BODY)],
    "total after its sum": [row[::-1] for row in (HEADINGS, *BODY, ["Итого", 1292.5, "", ""])],
    "total under a name": [HEADINGS, *BODY, ["", 1292.5, "", "Всего"]],
    "a remark beside the table": [
        [*HEADINGS, "x"],
        [*BODY[0], ""],
        ["", "", "", "", "checked"],
        [*BODY[1], ""],
    ],
    "capitals and spaces": [[f" {heading.upper()} " for heading in HEADINGS], *BODY],
    "look-alike letters": [["Hомеp yчacткa", "Длинa （м）", "Дaтa", "Улицa"], *BODY],
    "field names": [["code", "LENGTH_M", "Date", "name"], *BODY],
}


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_layout_around_a_table_changes_nothing(layout, save):
    rows = read(save(LAYOUTS[layout]))
    assert (rows.values, rows.problems) == (EXPECTED, [])


def test_a_unit_in_the_row_under_the_headings_is_applied():
    assert read(b"code,length\n,km\n1,0.25\n").values["length"] == [250]


def test_a_groups_unit_applies_to_the_columns_under_it():
    rows = [["code", "Size, ft", ""], ["", "length", "depth"], [1, 100, 5]]
    assert read(as_csv(rows)).values["length"] == [30.48]


def test_a_first_row_of_words_is_not_lost_among_the_headings():
    rows = read(b"code,length,name,\nA,unknown,Main,note\nB,20,High,\n")
    assert [problem.row for problem in rows.problems] == [2]


def test_a_name_that_begins_with_total_is_a_record():
    assert read(b"name,code,length\nTotal depot,1,20\n").values["name"] == ["Total depot"]


def test_unknown_headings_are_still_found_under_a_title():
    assert open_table(b"Export,,\nAA,BB,CC\n1,x,3\n", FIELDS).headings == ["AA", "BB", "CC"]


def test_a_missing_required_column_is_asked_for_with_the_headings_to_choose_from():
    with pytest.raises(Ambiguous) as unclear:
        read(b"code,L2\n1,20\n")
    (question,) = unclear.value.questions
    assert (question.field, question.choices[1][0]) == ("length", "L2")
    assert read(b"code,L2\n1,20\n", mapping={"length": "l2"}).values["length"] == [20]


def test_two_columns_with_one_heading_are_asked_about():
    content = b"code,length,length\n1,20,30\n"
    with pytest.raises(Ambiguous, match="Several columns"):
        read(content)
    assert read(content, mapping={"length": "length [3]"}).values["length"] == [30]


def test_a_field_can_be_left_out():
    assert "name" not in read(as_csv([HEADINGS, *BODY]), mapping={"name": ""}).values


def test_mapping_an_unknown_field_lists_the_fields():
    with pytest.raises(FileRefused, match="code, length, date, name"):
        read(b"code,length\n1,20\n", mapping={"size": "length"})


FILTERED = b"code,length,type,state\n1,20,MAIN,done\n2,bad,SERVICE,done\n3,20, main.,open\n4,20,VALVE,done\n"


@pytest.mark.parametrize(
    ("where", "codes"),
    [
        ([RowFilter("TYPE", "Main")], ["1", "3"]),
        ([RowFilter("type", "main"), RowFilter("state", "done")], ["1"]),
        ([RowFilter("type", "main"), RowFilter("type", "valve")], ["1", "3", "4"]),
        ([RowFilter("type", "service", exclude=True)], ["1", "3", "4"]),
    ],
)
def test_filters_choose_rows_before_they_are_checked(where, codes):
    rows = read(FILTERED, where=tuple(where))
    assert (rows.values["code"], rows.problems, rows.filtered_out) == (codes, [], 4 - len(codes))


@pytest.mark.parametrize(
    ("heading", "cause"), [("type", "“MAIN”, “SERVICE”"), ("tipe", "code, length, type")]
)
def test_a_mistyped_filter_says_what_the_file_has(heading, cause):
    with pytest.raises(FileRefused, match=cause):
        read(FILTERED, where=(RowFilter(heading, "mian"),))
