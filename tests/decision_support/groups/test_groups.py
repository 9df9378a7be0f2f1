import html
import json
import re
from datetime import date

import numpy as np
import pytest
from django.urls import reverse
from django.utils.html import strip_tags

from decision_support.assessment.defaults import settings_of
from decision_support.assessment.recomputing import up_to_date_run
from decision_support.groups.experiment import experiment_of
from network.pipes.models import Damage, InsertRepair, Replacement
from tests.support.records import make_damage, make_example_section, make_network, make_section

pytestmark = [pytest.mark.django_db, pytest.mark.filterwarnings("error::RuntimeWarning")]


def read(client, url):
    response = client.get(url, follow=True)
    assert response.status_code == 200
    page = re.sub(r"<script.*?</script>", "", response.content.decode(), flags=re.S)
    return " ".join(html.unescape(strip_tags(page.replace("><", "> <"))).split())


def group_url(network, diameter=500, kind="non_walkable_duct"):
    return reverse("groups:group", args=[network.pk, diameter], query={"kind": kind})


def test_a_group_shows_its_points_and_the_curve_through_them(client_as):
    network, manager = make_network(), client_as("manager")
    make_example_section(network)
    make_section(network, "quiet", diameter=None, laying="")
    up_to_date_run(network)
    index = read(manager, reverse("groups:index", args=[network.pk]))
    assert "500 mm, non-walkable duct fails most often. Damages a km and year: 0.71." in index
    page = manager.get(group_url(network)).content.decode()
    dots, _, line = json.loads(re.search(r'role="img".*?<script[^>]*>(.*?)</script>', page)[1])["data"]
    assert dots["y"] == [1, 2, 3, 6, 8, 9, 12, 15, 17]
    assert line["y"][-1] == pytest.approx((line["x"][-1] / 11.82) ** 4.05, rel=0.01)
    assert "No insert repair is recorded" in read(manager, group_url(network, 0, ""))
    assert "no such group now" in read(manager, group_url(network, 300))


def test_the_matrix_gives_the_published_threshold(client_as):
    network = make_network()
    make_example_section(network)
    for index, metres in enumerate([5, 8, 15, 25, 35, 45, 55, 110]):
        section = make_section(network, f"s{index}", length=100)
        InsertRepair.objects.create(section=section, date=date(2003, 7, 1), length=metres)
    up_to_date_run(network)
    text = read(client_as("manager"), group_url(network))
    assert "The anomaly threshold is 60%" in text
    assert "Anomalous sections: s7" in text
    assert "0–10% 2 10–20% 1" in text
    assert "50–60% 1 60–70% empty: the threshold 110–120% anomalous 1" in text


def test_a_replaced_pipe_stays_in_its_group(client_as):
    network = make_network()
    Replacement.objects.create(section=make_example_section(network), date=date(2007, 11, 1))
    up_to_date_run(network)
    text = read(client_as("manager"), group_url(network))
    assert "Sections 1 Length, km 1.0 Damages 17" in text
    assert "Donors: 101" in text


def test_a_material_is_text_in_a_group_and_its_address(client_as):
    network, manager = make_network(medium="water"), client_as("manager")
    make_damage(make_section(network, material="<b>PE/100 & CO"))
    up_to_date_run(network)
    page = manager.get(reverse("groups:index", args=[network.pk])).content.decode()
    link = html.unescape(re.search(r'href="([^"]*kind=[^"]*)"', page)[1])
    assert "500 mm, <B>PE/100 & CO" in read(manager, link)


def test_without_damages_or_donors_the_pages_say_so(client_as):
    network, manager = make_network(), client_as("manager")
    section, url = make_section(network), reverse("groups:experiment", args=[network.pk])
    up_to_date_run(network)
    assert "Not enough data." in read(manager, reverse("groups:index", args=[network.pk]))
    assert "Not enough data." in read(manager, url)
    make_damage(section)
    up_to_date_run(network)
    assert "Keep the present settings. A suggestion takes ten donors" in read(manager, url)


def test_a_planner_adopts_what_the_experiment_suggests(client_as):
    network, planner, random = make_network(), client_as("planner"), np.random.default_rng(0)
    growth = np.diff((np.arange(25) / 24) ** 3)
    Damage.objects.bulk_create(
        Damage(network=network, section=section, date=date(year, 6, 1))
        for section in [make_section(network, str(code)) for code in range(14)]
        for year in np.repeat(np.arange(1984, 2008), random.poisson(30 * growth)).tolist()
    )
    suggested = experiment_of(up_to_date_run(network)).suggested
    text = read(planner, reverse("groups:experiment", args=[network.pk]))
    assert f"Points for an own curve: {suggested.own_points}" in text
    assert "Donors tried: 14 of 14" in text
    assert "nan" not in text.split()
    url = reverse("groups:adopt", args=[network.pk])
    form = planner.get(url).context["form"]
    planner.post(url, {name: form[name].value() for name in form.fields})
    stored = settings_of(network)
    assert (stored.own_points, stored.similar_points) == (suggested.own_points, suggested.similar_points)
    assert (stored.own_points, stored.similar_points) != (7, 4)
