import io
from datetime import timedelta

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone, translation

from network.history.models import ChangeSet
from network.history.undo import undo
from network.importing.browser import views
from network.importing.files import sheets
from network.importing.kinds import record_kinds
from network.importing.models import Upload
from network.importing.options import ReadOptions
from network.importing.rows import guess_columns
from network.importing.tables import open_table
from network.jobs.models import Job
from network.pipes.models import Section
from tests.network.importing.samples import as_xlsx
from tests.network.importing.visits import Visit
from tests.support.records import make_network, make_section

HEAD = "code,commissioned,length\n"


@pytest.fixture
def visit(client_as, network):
    return lambda content, kind="sections", into=network: Visit(client_as("planner"), into, content, kind)


@pytest.mark.parametrize("checked_at_once", [10**6, 0])
def test_nothing_is_stored_until_the_planner_has_seen_the_changes(
    visit, network, monkeypatch, checked_at_once
):
    monkeypatch.setattr(views, "_CHECKED_AT_ONCE_BYTES", checked_at_once)
    make_section(network, "1")
    page = visit(HEAD + "1,1983,50\n2,1990,60\n3,,70\n")
    assert page.upload.review["counts"] == {
        "added": 1,
        "changed": 1,
        "unchanged": 0,
        "refused": 1,
        "filtered_out": 0,
    }
    assert page.upload.review["changes"][0]["fields"] == [["length", "1,000", "50"]]
    assert Section.objects.get().length == 1000

    page.press("store")
    assert "The file is imported." in page.text
    assert dict(Section.objects.values_list("code", "length")) == {"1": 50, "2": 60}
    changes = ChangeSet.objects.get(pk=page.upload.change_set_id)
    assert (changes.user.username, changes.source, changes.summary) == ("planner", "import", "register.csv")

    assert changes.get_absolute_url() in page.text
    undo(changes, changes.user)
    page.look()
    assert "has since been undone" in page.text


def test_a_double_click_or_a_rerun_job_stores_once(visit):
    page = visit(HEAD + "1,1990,50\n")
    page.post("store")
    page.press("store")
    job = Job.objects.get(kind="importing.store")
    Job.objects.filter(pk=job.pk).update(status="running")
    page.look()
    assert (Section.history.count(), page.upload.review["counts"]["added"]) == (1, 1)


def test_an_edit_made_after_the_preview_is_shown_instead_of_overwritten(visit, network):
    section = make_section(network, "1")
    page = visit(HEAD + "1,1983,50\n")
    section.length = 777
    section.save()
    page.press("store")
    assert "changed after the file was checked" in page.text
    assert (Section.objects.get().length, page.upload.review["changes"][0]["fields"][0][1]) == (777, "777")
    page.press("store")
    assert Section.objects.get().length == 50


def test_a_setting_changed_just_before_importing_is_previewed_first(visit):
    page = visit(HEAD + "1,1990,100\n")
    page.press("store", {"unit-length": "ft"})
    assert not Section.objects.exists()
    page.press("store")
    assert Section.objects.get().length == 30.48


def test_questions_are_asked_until_the_file_is_clear(visit):
    rows = [["code", "commissioned", "length", "diameter"], [1, 1990, 50, 6]]
    page = visit(as_xlsx(sheets={"East": rows, "West": rows}))
    assert "This field is required" in page.post("answer").content.decode()
    page.press("answer", {"answer-sheet-": "West"})
    page.press("answer", {"answer-units-diameter": "in"})
    page.press("store")
    assert Section.objects.get().diameter == 152.4


@pytest.mark.parametrize("button", ["answer", "check"])
def test_either_button_keeps_both_the_answers_and_the_columns(visit, button):
    page = visit("what,commissioned,length,where\n1,1990,50,North\n")
    page.press(button, {"with_columns": "1", "answer-mapping-code": "what", "column-district": "where"})
    page.press("store")
    assert Section.objects.values_list("code", "district").get() == ("1", "North")


ODD = "code,commissioned,span,laying,state\n" + "".join(
    f"{n},1990,100,K,{'live' if n < 4 else 'gone'}\n" for n in range(1, 7)
)


def test_columns_words_and_filters_are_remembered_for_a_file_with_the_same_headings(visit):
    page = visit(ODD)
    page.press("check", {"column-length": "span", "word-0": "ductless", "only-0": ["=live"]})
    page.press("store")
    assert set(Section.objects.values_list("code", "laying")) == {(code, "ductless") for code in "123"}

    again = visit(ODD + "7,1990,100,K,live\n")
    assert "set as they were" in again.text
    assert (again.upload.review["counts"]["added"], again.upload.review["counts"]["filtered_out"]) == (1, 3)
    assert visit(ODD, into=make_network("other")).upload.review["counts"]["added"] == 6
    again.press("reset")
    assert "a new one needs: length" in again.text


def test_a_typed_condition_filters_rows(visit):
    page = visit(HEAD + "1,1990,50\n2,1991,60\n")
    page.press("check", {"where-0-column": "commissioned", "where-0-test": "not", "where-0-value": "1990"})
    page.press("store")
    assert Section.objects.get().code == "2"


def test_refused_rows_come_back_as_text_and_import_once_corrected(visit):
    page = visit(
        "code,commissioned,length,name\n1,1990,50,a\n02,,60,=1+1\n3,1990,7,5,<b>x</b>\n4,1990,<b>,\n"
    )
    assert "<b>" not in page.text
    book = openpyxl.load_workbook(io.BytesIO(page.client.get(page.url + "refused/").content))
    sheet = book.active
    assert [cell.value for cell in sheet[2]][:6] == [
        3,
        "commissioned: a value is required",
        "02",
        None,
        "60",
        "=1+1",
    ]
    assert (sheet["F2"].data_type, sheet["G3"].value) == ("s", "<b>x</b>")

    sheet["D2"] = 1995
    sheet.delete_rows(3, 2)
    book.save(corrected := io.BytesIO())
    visit(corrected.getvalue()).press("store")
    assert Section.objects.values_list("code", "commissioned", "name").get() == ("02", 1995, "=1+1")


@pytest.mark.parametrize("language", ["en", "ru"])
@pytest.mark.parametrize("name", list(record_kinds()))
def test_every_column_of_a_template_is_recognised_in_either_language(client_as, name, language):
    response = client_as("planner").get(
        reverse("importing:template"), {"kind": name}, headers={"Accept-Language": language}
    )
    fields = record_kinds()[name].fields
    with translation.override("en"):
        found = guess_columns(open_table(response.content, fields), fields, ReadOptions())
    assert found == {field.name: [index] for index, field in enumerate(fields)}


def test_a_file_that_is_no_table_gets_its_cause(visit):
    assert "format is not supported" in visit(b"%PDF-1.7").text


def test_an_oversized_file_is_refused_before_it_is_kept(client_as, network, monkeypatch):
    monkeypatch.setattr(sheets, "MAX_FILE_BYTES", 5)
    data = {"kind": "sections", "network": network.pk, "file": SimpleUploadedFile("a.csv", b"123456")}
    assert "file" in client_as("planner").post(reverse("importing:index"), data).context["form"].errors
    assert not Upload.objects.exists()


def test_old_files_are_dropped_and_their_settings_kept(visit):
    visit(HEAD + "1,1990,50\n").press("store")
    visit(HEAD + "2,1990,50\n")
    Upload.objects.update(uploaded_at=timezone.now() - timedelta(days=15))
    visit(HEAD + "3,1990,50\n")
    assert [bool(upload.content) for upload in Upload.objects.all()] == [True, False]


@pytest.mark.parametrize("role", ["crew", "manager"])
def test_only_planners_import(visit, client_as, role):
    url = visit(HEAD + "1,,50\n").url
    client = client_as(role)
    assert {client.get(path).status_code for path in (reverse("importing:index"), url, url + "refused/")} == {
        403
    }
    assert client.post(url, {"action": "store"}).status_code == 403
