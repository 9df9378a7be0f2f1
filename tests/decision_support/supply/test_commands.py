import io
import json

import pytest
from django.core.management import CommandError, call_command

from decision_support.supply.models import SupplySettings
from tests.support.records import make_network, make_section
from tests.support.topology import CLIMATE, make_village

pytestmark = pytest.mark.django_db
FLAGS = ["--design-temperature", "-30", "--season-mean", "-5", "--season-hours", "5000"]


def run(command, *arguments, network="village"):
    out, notes = io.StringIO(), io.StringIO()
    call_command(command, "--network", network, *arguments, stdout=out, stderr=notes)
    return out.getvalue(), notes.getvalue()


def test_outages_tell_unknown_from_none_and_warn_of_what_is_unconnected():
    network = make_village()
    make_section(network, "8")
    make_section(network, "9", start_node="X", end_node="Y")
    make_section(network, "10", load_cut=0.25)
    out, notes = run("outages")
    assert out.split() == [
        "section,segment,load_cut,consumers_cut",
        *("1,1,7,3", "2,2,1,1", "3,3,1,1", "4,4,6,2", "5,4,6,2", "6,5,4,1", "7,5,4,1"),
        *("8,,,", "9,6,0,0", "10,,0.25,"),
    ]
    assert "Islands: 1" in notes
    assert "Sections with no nodes: 1" in notes


def test_a_network_with_no_sections_has_no_outages():
    make_network("village")
    assert run("outages")[0] == "section,segment,load_cut,consumers_cut\n"


def test_a_consumer_with_no_source_is_named_and_gets_no_figures():
    make_village().nodes.create(code="Farm", kind="consumer", load=1)
    answer = json.loads(run("supply", *FLAGS, "--json")[0])
    assert (answer["rates"], answer["without_source"]) == ("normative", ["Farm"])
    assert answer["consumers"]["Farm"] == {"availability": None, "reliability": None}
    assert answer["consumers"]["Houses"]["reliability"] < answer["consumers"]["C"]["reliability"] < 1


def test_by_the_forecast_only_the_missed_damages_of_a_heat_network_count():
    network = make_village(damages=True)
    SupplySettings.objects.create(network=network, **CLIMATE)
    answer = json.loads(run("supply", "--json")[0])
    results = network.runs.latest("pk")
    damages = sum(results.results.values_list("expected_damages", flat=True))
    missed = results.assumptions["options"]["pressure_test"]
    breaks = (1 / answer["p0"] - 1) * 5000 / 27.011  # the hours to restore 500 mm
    low, high = sorted([missed["miss_rupture"], missed["miss_pinhole"]])
    assert answer["rates"] == "forecast"
    assert 0.999 * low * damages <= breaks <= 1.001 * high * damages


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "Give --design-temperature, --season-mean, --season-hours"),
        ([*FLAGS, "--season-hours", "nan"], "--season-hours must be from 1"),
        ([*FLAGS, "--season-mean", "-40"], "--design-temperature: This must be below"),
        ([*FLAGS, "--season-mean", "8"], "--season-mean: This must be below"),
        ([*FLAGS, "--rates", "forecast"], "There is no forecast"),
    ],
)
def test_bad_arguments_are_refused_with_their_cause(arguments, cause):
    make_village()
    with pytest.raises(CommandError, match=cause):
        run("supply", *arguments)
