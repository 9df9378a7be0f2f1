import io
import json
from datetime import date

import numpy as np
import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from decision_support.studies import running
from decision_support.studies.models import Study, Upload
from network.jobs.running import run_job
from network.pipes.models import Damage, Section
from tests.support.records import make_network


def upload(client, kind, text, **fields):
    file = SimpleUploadedFile("data.csv", text.encode())
    response = client.post(reverse("studies:of_files", args=[kind]), {"files": [file], **fields}, follow=True)
    return Study.objects.first(), response.text


def change(client, study, **fields):
    response = client.post(study.get_absolute_url(), {"version": study.version, **fields}, follow=True)
    study.refresh_from_db()
    return response.text


@pytest.fixture
def planner(client_as):
    return client_as("planner")


@pytest.fixture
def ageing(planner):
    """A life-cycle study of a simulated network whose hazard rises from age 25."""
    network, rng = make_network("ageing", observed_from=1990, simulated=True), np.random.default_rng(0)
    sections = [
        Section(network=network, code=year, commissioned=year, length=1000) for year in range(1945, 2005)
    ]
    Damage.objects.bulk_create(
        Damage(network=network, section=section, date=date(year, 3, 1))
        for section in Section.objects.bulk_create(sections)
        for year in range(max(1990, section.commissioned + 1), 2008)
        for _ in range(rng.poisson(0.3 + 0.08 * max(year - section.commissioned - 25, 0)))
    )
    planner.post(reverse("studies:of_network", args=["life_cycle", network.pk]))
    return Study.objects.get()


def test_only_the_needed_columns_of_an_upload_are_kept(planner):
    study, page = upload(planner, "competing_risks", "age,cause,address\n3,A,Elm Street\n5,B,Oak Street\n")
    assert study.inputs["columns"] == {"age": [3, 5], "cause": ["A", "B"]}
    assert not Upload.objects.exists()
    assert "will fail, not any one in service" in page


def test_a_question_is_answered_without_uploading_again(planner):
    study, page = upload(planner, "lifetimes", "worked,event,site\n5,1,x\n7,0,x\n9,1,y\n", where="site=x")
    assert "Which one holds it?" in page
    change(planner, study, where="site=x", **{"answer-mapping-time": "worked"})
    assert (study.status, study.result["exponential"]["total_time"]) == ("done", 12)


def test_invalid_rows_are_listed_and_can_then_be_skipped(planner):
    study, page = upload(planner, "lifetimes", "time\n5\n-1\n7\n")
    assert "Row 3, column “time”" in page
    assert "Rows skipped as invalid: 1" in change(planner, study, skip_invalid="on")


def test_causes_are_merged_and_parted_again(planner, example_csv):
    study, _ = upload(planner, "competing_risks", example_csv)
    change(planner, study, cause=["A", "B"], group=["Both", "both"])
    assert list(study.result["causes"]) == ["Both"]
    change(planner, study, cause=["A", "B"], group=["", ""])
    assert set(study.result["causes"]) == {"A", "B"}


def test_a_stale_form_does_not_overwrite_and_keeps_what_was_typed(planner, example_csv):
    study, _ = upload(planner, "competing_risks", example_csv)
    change(planner, study, cause=["A"], group=["First"])
    page = change(planner, study, cause=["A"], group=["Second"], version=1)
    assert "Someone else has changed" in page
    assert 'value="Second"' in page
    assert "First" in study.result["causes"]


def test_the_knee_moves_and_an_impossible_one_leaves_the_result(planner, ageing):
    assert ageing.result["wear_out"]["median"]["knee"] == pytest.approx(25, abs=5)
    page = change(planner, ageing, knee=32)
    assert "Wear-out sets in at about age 32" in page
    assert "Simulated data" in page
    assert "Half of such segments have had a failure by age" in page
    assert "choose an age from" in change(planner, ageing, knee=90)
    assert ageing.result["wear_out"]["median"]["knee"] == 32


def test_a_study_outlives_its_records(planner, ageing):
    failures = ageing.result["failures"]
    Damage.objects.all()._raw_delete("default")
    change(planner, ageing, segment_length=100)
    assert (ageing.result["failures"], ageing.result["segment_length"]) == (failures, 100)


def test_filters_that_leave_nothing_return_to_the_form(planner, town):
    page = planner.post(reverse("studies:of_network", args=["lifetimes", town.pk]), {"diameter_to": 50}).text
    assert "No section that passes the filters" in page
    assert not Study.objects.exists()


def test_a_long_study_waits_for_a_worker_and_so_does_a_change(planner, example_csv, monkeypatch):
    monkeypatch.setattr(running, "SHORT_BYTES", 0)
    monkeypatch.setattr(running, "SHORT_ROWS", 0)
    study, page = upload(planner, "competing_risks", example_csv)
    assert "Waiting for a worker" in page
    run_job(study.job_id)
    change(planner, study, cause=["A"], group=["Old"])
    overtaken = study.job_id
    change(planner, study, cause=["A"], group=["New"])
    run_job(study.job_id)
    run_job(overtaken)
    study.refresh_from_db()
    assert (study.status, set(study.result["causes"])) == ("done", {"New", "B"})


def test_a_cause_stays_text_on_the_page_and_in_the_chart(planner):
    study, page = upload(planner, "competing_risks", "age,cause\n3,<b>x</b>\n5,%{y}\n")
    assert "<b>x</b>" not in page
    labels = json.dumps(planner.get(study.get_absolute_url()).context["report"].charts[0].figure)
    assert "&lt;b&gt;x" in labels
    assert "%{y}" not in labels


def test_a_manager_reads_and_exports_but_changes_nothing(planner, client_as, example_csv):
    study, _ = upload(planner, "competing_risks", example_csv)
    manager = client_as("manager")
    assert study.name in manager.get(reverse("studies:index")).text
    assert "Merge causes" not in manager.get(study.get_absolute_url()).text
    assert manager.get(reverse("studies:inputs", args=[study.pk])).text.splitlines()[1] == "3.0,A"
    assert manager.post(study.get_absolute_url()).status_code == 403
    assert manager.post(reverse("studies:delete", args=[study.pk])).status_code == 403
    planner.post(reverse("studies:delete", args=[study.pk]))
    assert not Study.objects.exists()


def test_every_kind_is_read_and_exported_in_russian(planner, ageing, example_csv):
    causes, _ = upload(planner, "competing_risks", example_csv)
    lifetimes, _ = upload(planner, "lifetimes", "time (h)\n50\n61\n70\n74\n83\n90\n")
    change(planner, lifetimes, failure_cost=5, planned_cost=1, mean_life_from=50, mean_life_to=100)
    russian = {"Accept-Language": "ru"}
    for study, words in [(causes, "причин"), (ageing, "Износ"), (lifetimes, "Заменяйте")]:
        assert words in planner.get(study.get_absolute_url(), headers=russian).text
        export = planner.get(reverse("studies:export", args=[study.pk]), headers=russian)
        assert words in openpyxl.load_workbook(io.BytesIO(export.content)).worksheets[0]["A2"].value


def test_the_list_takes_as_many_queries_for_many_studies_as_for_one(
    planner, example_csv, django_assert_max_num_queries
):
    upload(planner, "competing_risks", example_csv)
    with django_assert_max_num_queries(20) as one:
        planner.get(reverse("studies:index"))
    count = len(one)
    for _ in range(3):
        upload(planner, "competing_risks", example_csv)
    with django_assert_max_num_queries(count):
        planner.get(reverse("studies:index"))


def test_the_list_offers_each_study_on_the_current_network(planner, town):
    url = reverse("studies:of_network", args=["competing_risks", town.pk])
    assert url in planner.get(reverse("studies:index")).text
    assert 'value="North"' in planner.get(url).text
