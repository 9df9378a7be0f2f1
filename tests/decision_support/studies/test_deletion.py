import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from decision_support.studies import running
from decision_support.studies.models import Study
from network.history.models import ChangeSet
from network.jobs.running import run_job

FILE = b"age,cause\n3,A\n5,B\n"


def started(planner):
    entries = {"name": "Causes", "files": [SimpleUploadedFile("a.csv", FILE)]}
    planner.post(reverse("studies:of_files", args=["competing_risks"]), entries)
    return Study.objects.get()


def undo_the_deletion(planner):
    assert not Study.objects.exists()
    changes = ChangeSet.objects.get()
    address = reverse("history:undo", args=[changes.pk])
    for page in (reverse("history:index"), changes.get_absolute_url()):
        assert all(text in planner.get(page).text for text in (address, "Causes", "Studies: 1"))
    assert "Undone." in planner.post(address, follow=True).text
    assert "nothing to undo" in planner.post(address).text


@pytest.mark.parametrize("route", ["page", "api"])
def test_a_deleted_study_comes_back_as_it_was(client_as, api_as, route):
    study = started(planner := client_as("planner"))
    before = Study.objects.values().get(result__isnull=False)
    if route == "page":
        planner.post(reverse("studies:delete", args=[study.pk]))
    else:
        api_as("planner").delete(f"/api/v1/studies/{study.pk}/")
    undo_the_deletion(planner)
    assert Study.objects.values().get() == before


def test_one_that_was_waiting_comes_back_with_its_files_and_can_be_started_again(client_as, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(running, "SHORT_BYTES", 0)
        study = started(planner := client_as("planner"))
    planner.post(reverse("studies:delete", args=[study.pk]))
    run_job(study.job_id)
    undo_the_deletion(planner)
    assert "deleted before it was worked out" in planner.get(study.get_absolute_url()).text
    planner.post(study.get_absolute_url(), {"version": study.version})
    assert sorted(Study.objects.get().result["causes"]) == ["A", "B"]
