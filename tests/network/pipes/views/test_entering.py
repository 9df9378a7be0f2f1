from datetime import date

import pytest
from django.urls import reverse

from network.history.models import ChangeSet
from network.pipes.models import Diagnostic, Network, Replacement, Section
from tests.support.forms import shown_values
from tests.support.records import make_damage, make_network, make_section


@pytest.fixture
def section(db):
    return make_section(make_network(), material="steel")


def send(client, route, *args, **entries):
    url = reverse(route, args=args)
    return client.post(url, shown_values(client.get(url)) | entries)


def test_a_planner_starts_a_network_and_its_first_section(client_as):
    planner = client_as("planner")
    refused = send(planner, "pipes:network_add", name="town", observed_from=2010, observed_to=2000)
    assert list(refused.context["form"].errors) == ["observed_to"]
    send(planner, "pipes:network_add", name="town", observed_from=2010)
    send(planner, "pipes:section_add", Network.objects.get().pk, code="1", commissioned=1990, length=1500)
    assert planner.get(reverse("pipes:networks")).context["rows"] == [
        (Network.objects.get(), 1, 1.5, 0, True)
    ]


def test_a_replacement_may_say_what_pipe_lies_there_now(client_as, section):
    planner = client_as("planner")
    send(planner, "pipes:replacement_add", section.pk, date="2005-06-01", diameter=400, laying="ductless")
    assert Section.objects.values_list("diameter", "laying", "material").get() == (400, "ductless", "steel")
    assert ChangeSet.objects.filter(user__username="planner").count() == 1
    for wrong in ({"date": "2005-06-01"}, {"diameter": 1}):
        refused = send(planner, "pipes:replacement_add", section.pk, **wrong)
        assert list(refused.context["form"].errors) == list(wrong)
    assert Replacement.objects.count() == 1


def test_an_event_moves_by_code_and_only_within_its_network(client_as, section):
    crew = client_as("crew")
    make_section(make_network("other"), "elsewhere")
    send(crew, "pipes:diagnostic_add", section.pk, method="in_line")
    key = Diagnostic.objects.get().pk
    assert list(send(crew, "pipes:diagnostic_edit", key, section="elsewhere").context["form"].errors) == [
        "section"
    ]
    other = make_section(section.network, "2")
    send(crew, "pipes:diagnostic_edit", key, section="2")
    assert Diagnostic.objects.get().section == other


def test_the_exact_code_is_found_first_and_names_and_nodes_too(client_as, section):
    make_section(section.network, "01", name="Лесная", end_node="ТК-15")

    def found(query):
        page = client_as("crew").get(reverse("pipes:find", args=[section.network_id]), {"q": query})
        return [one.code for one in page.context["found"]]

    assert (found("1"), found("01"), found("лесн"), found("TK-15")) == (["1", "01"], ["01"], ["01"], ["01"])


def test_a_crew_sees_its_own_entries_with_the_last_made_first(client_as, section):
    crew = client_as("crew")
    make_damage(section)
    send(crew, "pipes:damage_add", section.pk, date="2006-01-01", insert_length=1)
    send(crew, "pipes:insert_add", section.pk, date="2004-01-01", length=1)
    send(crew, "pipes:damage_add", section.pk, date="1990-01-01")
    recent = crew.get(reverse("pipes:find", args=[section.network_id])).context["recent"]
    assert [entry.date for entry in recent] == [date(1990, 1, 1), date(2004, 1, 1), date(2006, 1, 1)]


def test_a_number_that_stands_whole_is_found_first(section, client_as):
    make_section(section.network, "a-172", name="Победы, 14")
    make_section(section.network, "b", name="Победы, 72")
    page = client_as("crew").get(reverse("pipes:find", args=[section.network_id]), {"q": "победы 72"})
    assert [found.code for found in page.context["found"]] == ["b", "a-172"]
