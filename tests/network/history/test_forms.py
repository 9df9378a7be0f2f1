import pytest
from django.urls import reverse

from network.pipes.models import Section
from tests.support.forms import shown_values
from tests.support.records import make_network, make_section


@pytest.fixture
def url(db):
    line = {"type": "LineString", "coordinates": [[37.1, 55.1], [37.2, 55.2]]}
    return reverse("pipes:section_edit", args=[make_section(make_network(), name="old", geometry=line).pk])


def test_the_second_editor_sees_what_changed_and_loses_nothing(client_as, url):
    first, second = client_as("planner", "first"), client_as("planner", "second")
    opened = shown_values(second.get(url))
    first.post(url, shown_values(first.get(url)) | {"length": 120, "name": "theirs", "laying": "indoor"})
    refused = second.post(url, opened | {"name": "mine", "material": "steel"})
    assert Section.objects.get().name == "theirs"
    assert "Length, m: 1,000 → 120" in refused.text
    assert "Name: old → theirs" in refused.text
    assert second.post(url, shown_values(refused)).status_code == 302
    merged = Section.objects.values_list("name", "material", "length", "laying").get()
    assert merged == ("mine", "steel", 120, "indoor")


def test_saving_twice_is_no_conflict_with_oneself(client_as, url):
    planner = client_as("planner")
    entries = shown_values(planner.get(url)) | {"name": "new"}
    assert [planner.post(url, entries).status_code for _ in "12"] == [302, 302]
    assert Section.objects.get().version == 2


@pytest.mark.parametrize("language", ["en", "ru"])
def test_saving_an_untouched_form_makes_no_new_version(client_as, url, language):
    planner = client_as("planner")
    planner.cookies["django_language"] = language
    assert planner.post(url, shown_values(planner.get(url))).status_code == 302
    assert Section.objects.get().version == 1


def test_a_code_that_is_taken_is_refused_at_its_field(client_as, url):
    make_section(Section.objects.get().network, "2")
    planner = client_as("planner")
    response = planner.post(url, shown_values(planner.get(url)) | {"code": "2"})
    assert response.context["form"].errors == {"code": ["Another section of this network has that code."]}


@pytest.mark.parametrize(("asked", "followed"), [("/history/", True), ("//elsewhere.example/", False)])
def test_saving_returns_only_to_a_page_of_this_site(client_as, url, asked, followed):
    planner = client_as("planner")
    response = planner.post(url, shown_values(planner.get(url)), query_params={"next": asked})
    assert (response.url == asked) == followed
