import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils.html import strip_tags

from network.history import editing, jobs
from network.history.changes import change_set
from network.history.models import ChangeSet, Source
from network.jobs.models import Job
from network.jobs.running import run_job
from network.pipes.models import Damage, Network, Section
from tests.support.forms import shown_values
from tests.support.records import make_damage, make_example_section, make_network, make_section


@pytest.fixture
def section(db):
    return make_section(make_network())


def words(response):
    return " ".join(strip_tags(response.text.rpartition("<main")[2]).split())


def test_an_edit_shows_with_its_author_field_by_field(client_as, section):
    planner, url = client_as("planner", "olga"), reverse("pipes:section_edit", args=[section.pk])
    planner.post(url, shown_values(planner.get(url)) | {"laying": "indoor", "name": "<b>Main</b>"})
    changes = ChangeSet.objects.get(user__username="olga")
    for address in (reverse("history:index"), section.history_url, changes.get_absolute_url()):
        text = words(client_as("manager").get(address))
        assert "olga" in text
        assert "Laying: Non-walkable duct → Indoor" in text
        assert "Name: — → &lt;b&gt;Main&lt;/b&gt;" in text


def test_a_deletion_says_what_goes_with_it_and_offers_the_way_back(client_as, section):
    damage, planner = make_damage(section), client_as("planner")
    url = reverse("pipes:section_delete", args=[section.pk])
    asked = planner.get(url)
    assert "Damages: 1" in words(asked)
    deleted = planner.post(url, shown_values(asked), follow=True)
    assert "Damage 1 Mar 2005, section 1" in words(planner.get(damage.history_url))
    undone = planner.post(re.search(r'href="([^"]*/undo/)"', deleted.text)[1], follow=True)
    assert "This undid the change of" in words(undone)
    assert Damage.objects.get() == damage
    assert "Undone later" in words(planner.get(reverse("history:index")))


def test_a_record_changed_since_the_question_is_not_deleted(client_as, section):
    planner, url = client_as("planner"), reverse("pipes:section_delete", args=[section.pk])
    asked = shown_values(planner.get(url))
    section.save()
    assert "Someone else changed" in words(planner.post(url, asked))
    assert Section.objects.exists()


def test_a_large_deletion_and_its_undo_run_as_jobs(transactional_db, client_as, monkeypatch):
    for module in (editing, jobs):
        monkeypatch.setattr(module, "LARGE", 10)
    monkeypatch.setattr("network.history.summaries.COUNT_KEPT_ABOVE", 10)
    network, planner = make_example_section(make_network()).network, client_as("planner")

    def through_a_job(url):
        waiting = planner.post(url).url
        assert "Waiting for a worker" in words(planner.get(waiting))
        run_job(Job.objects.first().pk)
        return planner.get(waiting).url

    deletion = through_a_job(reverse("pipes:network_delete", args=[network.pk]))
    assert not Network.objects.exists()
    for page in (deletion, reverse("history:index")):
        assert "Damages: 17" in words(planner.get(page))
    through_a_job(f"{deletion}undo/")
    assert Damage.objects.count() == 17


def test_the_history_is_filtered_by_person_kind_and_action(client_as, person, section):
    with change_set(Source.API, person("crew")) as changes:
        make_damage(section)

    def found(**filters):
        page = client_as("manager").get(reverse("history:index"), filters)
        return [summary.changes for summary in page.context["summaries"]]

    assert found(user=person("crew").pk) == found(source="api") == [changes]
    assert found(kind="pipes.damage", action="+") == [changes]
    assert found(kind="pipes.damage", action="-") == found(date_to="2000-01-01") == found(user="x") == []


def test_queries_do_not_grow_with_the_history(client_as, person, section):
    manager = client_as("manager")

    def queries_after(count):
        with change_set(Source.IMPORT, person("planner")) as large:
            damages = [make_damage(make_section(section.network, f"{count}-{n}")) for n in range(count)]
        for n, damage in enumerate(damages):
            with change_set(Source.PAGE, person("crew", f"crew{n}")):
                damage.save()
                section.save()
        with CaptureQueriesContext(connection) as made:
            for url in (reverse("history:index"), section.history_url, large.get_absolute_url()):
                assert manager.get(url).status_code == 200
        return len(made)

    assert queries_after(2) == queries_after(12)
