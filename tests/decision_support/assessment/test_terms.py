import io
import re

import openpyxl
import pytest
from django.urls import reverse

from decision_support.planning import actions
from tests.decision_support.planning.town import make_scenario, make_town, solved

HEAT_ONLY = re.compile(r"pressure test|heating.season(?!_)", re.IGNORECASE)


def text_of(response):
    assert response.status_code == 200
    if "html" in response["Content-Type"]:
        return response.text
    book = openpyxl.load_workbook(io.BytesIO(response.getvalue()))
    return str([list(sheet.values) for sheet in book])


@pytest.mark.parametrize("medium", ["heat", "water"])
def test_only_a_heat_network_speaks_of_pressure_tests_and_the_heating_season(db, person, client_as, medium):
    town = make_town()
    town.medium = medium
    town.save()
    scenario = actions.approve(solved(make_scenario(town)), person("admin"))
    routes = {
        (town.pk,): ["pricing:prices", "pricing:edit_prices", "priorities:xlsx"],
        (town.sections.first().pk,): ["card:options", "card:parameters"],
        (town.pk, scenario.pk): [f"planning:{tab}" for tab in ("summary", "inspections", "report", "export")],
    }
    planner = client_as("planner")
    for arguments, names in routes.items():
        for name in names:
            found = HEAT_ONLY.search(text_of(planner.get(reverse(name, args=arguments))))
            assert bool(found) == (medium == "heat"), name
