"""The price list from a file, and back."""

import io

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse

from decision_support.assessment.defaults import settings_of
from decision_support.assessment.models.price import PRICE_FIELDS
from decision_support.assessment.recomputing import up_to_date_run
from network.history.models import ChangeSet, Source
from tests.support.records import make_example_section, make_network

pytestmark = pytest.mark.django_db
OWN = "diameter,laying,job,replacement,repair\n200,,15000,900,25000\n200,ductless,9000,700,20000\n"


@pytest.fixture
def load(tmp_path):
    def call(network, content, *options, name="prices.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        said = io.StringIO()
        call_command(
            "import_prices", tmp_path / name, "--network", network.name, *options, stdout=said, stderr=said
        )
        return said.getvalue()

    return call


def listed(network, *fields):
    return list(network.prices.values_list("diameter", "laying", *(fields or PRICE_FIELDS)))


@pytest.mark.parametrize("examples_made", [True, False])
def test_a_file_replaces_the_examples_whole_and_confirms_the_list(load, examples_made):
    network = make_network()
    if examples_made:
        settings_of(network)
    section = make_example_section(network)
    assert "New rows get 0" in load(network, OWN)
    assert listed(network, "job", "test_pit") == [(200, "", 15_000, 0), (200, "ductless", 9000, 0)]
    assert settings_of(network).prices_confirmed
    assert up_to_date_run(network).results.get().cost == 15_000 + 900 * section.length


def test_a_later_file_updates_rows_by_diameter_and_laying(load):
    network = make_network()
    load(network, OWN)
    assert "0 added, 0 changed, 2 unchanged" in load(network, OWN)
    load(
        network,
        "Ду;Способ прокладки;Замена, тыс. руб.;Ремонт\n200;бесканальная;0,75;20000\n300;любая;1,2;1\n",
    )
    load(network, "diameter,job\n300,500\n")
    expected = [(200, "", 15_000, 900), (300, "", 500, 1200), (200, "ductless", 9000, 750)]
    assert listed(network, "job", "replacement") == expected
    assert "becomes 0" in load(network, "diameter,laying,job\n300,,\n")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("diameter,job\n200,500\n", "replacement"),
        ("diameter,replacement,repair\n200,-1,5\n", "Row 2"),
        ("diameter,replacement,repair\n200,0,5\n", "Row 2"),
        ("diameter,replacement,repair\n200,1,\n", "Row 2"),
        ("diameter,replacement,repair\n200,1,5\n200,2,5\n", "also in row 2"),
        ("diameter,laying,replacement,repair\n200,orbit,1,5\n", "orbit"),
    ],
)
def test_a_bad_file_names_its_fault_and_leaves_the_examples(tmp_path, content, cause):
    network = make_network()
    settings_of(network)
    before, said = listed(network), io.StringIO()
    (tmp_path / "p.csv").write_text(content)
    with pytest.raises(CommandError) as refusal:
        call_command("import_prices", tmp_path / "p.csv", "--network", network.name, stderr=said)
    assert cause in f"{said.getvalue()} {refusal.value}"
    assert (listed(network), settings_of(network).prices_confirmed) == (before, False)


def test_a_dry_run_and_an_undo_each_leave_the_examples(load, client_as):
    network = make_network()
    settings_of(network)
    before = listed(network)
    load(network, OWN, "--dry-run")
    assert listed(network) == before
    load(network, OWN)
    client_as("admin").post(reverse("history:undo", args=[ChangeSet.objects.get(source=Source.IMPORT).pk]))
    assert (listed(network), settings_of(network).prices_confirmed) == (before, False)


@pytest.mark.parametrize("medium", ["heat", "water"])
@pytest.mark.parametrize("language", ["en", "ru"])
@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_the_export_imports_back(load, client_as, medium, language, form):
    network, other = make_network(medium=medium), make_network("other", medium="gas")
    settings_of(network)
    network.prices.filter(diameter=200).update(pressure_test=1.125)
    page = reverse("pricing:export", args=[network.pk])
    response = client_as("manager").get(page, {"format": form}, headers={"Accept-Language": language})
    load(other, response.content, name=f"prices.{form}")
    assert listed(other) == listed(network)
