import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from decision_support.equipment.conditions import assess_fleet
from decision_support.equipment.models import Basis, ModelVersion
from decision_support.equipment.versions import active_version
from network.jobs.models import Job
from network.jobs.running import run_job
from tests.support.breakers import make_breaker, published_type, reference_rows, references_csv

pytestmark = pytest.mark.django_db


def page(name, number=0):
    return reverse(f"equipment:{name}", args=[published_type().pk, number])


def edit(client, changes, number=0, **options):
    form = client.get(page("editor", number)).context["form"]
    values = {field.name: field.value() or "" for field in form}
    return client.post(page("editor", number), values | changes, **options)


def upload(client, content, number=0, **answers):
    return client.post(page("tune", number), {"file": SimpleUploadedFile("lab.csv", content), **answers})


def test_an_edit_is_a_new_version_that_waits_to_be_activated(client_as):
    planner = client_as("planner")
    edit(planner, {"conclusion-2-1": 5, "weight-0-2": 0.5, "mechanical-0-2": 0.1, "note": "after tests"})
    saved = ModelVersion.objects.get()
    assert (saved.number, saved.origin, saved.created_by.username) == (1, "expert", "planner")
    assert (saved.definition["conclusions"][2], saved.definition["weights"][0]) == ([4, 5, 5], [1, 1, 0.5])
    assert saved.definition["mechanical"]["terms"][0] == [0, 0, 0.1, 0.4]
    assert active_version(saved.type).number == 0
    for number in (1, 0):
        planner.post(page("activate", number))
        assert active_version(saved.type).number == number


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"weight-1-1": 0}, "No rule fires on 4% of all possible wears"),
        ({"conclusion-2-2": 1}, "More wear can lower the answer. At worst it falls from 0.7"),
        ({"switching-1-0": 0.5}, "Switching wear, term “medium”: its four corners must not decrease"),
        ({"output-4-1": 0}, "Failure probability, term “D5, very high”: it is too narrow"),
        ({"weight-0-1": ""}, "Weight for medium mechanical and low switching wear. This field is required."),
    ],
)
def test_the_preview_names_each_fault_and_saves_nothing(client_as, changes, said):
    assert said in edit(client_as("planner"), changes, headers={"HX-Request": "true"}).text
    assert not ModelVersion.objects.exists()


def test_an_invalid_model_is_not_saved_and_keeps_what_was_typed(client_as):
    assert 'value="0.555"' in edit(client_as("planner"), {"switching-1-0": 0.555}).text
    assert not ModelVersion.objects.exists()


def test_terms_come_from_the_fleet_once_it_is_varied_enough(client_as):
    planner = client_as("planner")
    assert "at least 6 different values" in planner.post(page("cluster"), follow=True).text
    for wear in (0.09, 0.11, 0.39, 0.41, 0.79, 0.81):
        make_breaker(f"Q{wear}", wear, wear / 2)
    planner.post(page("cluster"))
    centres = [centre for centre, _ in ModelVersion.objects.get().definition["switching"]["terms"]]
    assert centres == pytest.approx([0.05, 0.2, 0.4], abs=0.001)
    assert edit(planner, {"switching-2-0": 0.9}, 1).url == page("version", 2)


def test_only_a_tuned_and_activated_version_gives_probabilities(client_as):
    planner = client_as("planner")
    make_breaker()
    progress = upload(planner, references_csv(40)).url
    run_job(Job.objects.get().pk)
    Job.objects.update(status="running")  # as a worker that died just before the end leaves it
    run_job(Job.objects.get().pk)
    tuned = ModelVersion.objects.get()
    assert (tuned.created_by.username, tuned.note, tuned.is_no_better) == ("planner", "lab.csv", False)
    shown = planner.get(progress, follow=True).text
    for rows in ("training", "held_out"):
        errors = tuned.scores["after"][rows]
        assert all(text in shown for text in (f"{errors['rmse']:.4f}", f"{errors['theil']:.4f}"))
        assert f"{errors['mape']:.1%}" in shown
    assert assess_fleet()[0].basis == Basis.EXPERT_SCORE
    planner.post(page("activate", 1))
    assert assess_fleet()[0].basis == Basis.PROBABILITY

    upload(planner, planner.get(page("references", 1), headers={"Accept-Language": "ru"}).content, 1)
    assert Job.objects.first().params["references"]["rows"] == tuned.references["rows"]
    edit(planner, {"weight-0-0": 0.5}, 1)
    planner.post(page("activate", 2))
    assert assess_fleet()[0].basis == Basis.EXPERT_SCORE


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (references_csv(19), "at least 20 different pairs of wears, and there are 19"),
        (references_csv(25) + b"\n0.5,,0.5", "Row 27, column “switching_wear”: a value is required"),
        (references_csv(25) + b"\n0.5,0.5,1.5", "Row 27, column “probability”"),
        (references_csv(5001), "at most 5000 rows"),
        (b"", "empty"),
    ],
    ids=["few", "missing", "above one", "many", "empty"],
)
def test_unusable_references_are_refused_before_any_job(client_as, content, said):
    assert said in upload(client_as("planner"), content).text
    assert not Job.objects.exists()


def test_an_unknown_heading_is_asked_about(client_as):
    planner, content = client_as("planner"), references_csv(20, "mechanical_wear,switching_wear,lab result")
    assert "Which one holds it?" in upload(planner, content).text
    upload(planner, content, **{"answer-mapping-probability": "lab result"})
    assert Job.objects.get().params["references"]["rows"] == [list(row) for row in reference_rows(20)]


@pytest.mark.parametrize("role", ["crew", "manager"])
def test_others_read_a_model_and_cannot_change_it(client_as, role):
    client = client_as(role)
    assert "its answers are expert scores" in client.get(page("version")).text
    assert {client.post(page(name)).status_code for name in ("editor", "cluster", "tune", "activate")} == {
        403
    }
