import pytest
from django.urls import reverse

from decision_support.assessment.recomputing import up_to_date_run
from tests.support.records import make_example_section, make_network


@pytest.mark.parametrize("observed_to", [2007, None])
def test_results_of_records_that_ended_years_ago_say_so(db, client_as, observed_to):
    network = make_network(observed_to=observed_to)
    section = make_example_section(network)
    up_to_date_run(network)
    manager = client_as("manager")
    pages = [reverse(name, args=[network.pk]) for name in ("priorities:list", "overview:dashboard")]
    for page in [*pages, section.get_absolute_url()]:
        assert ("As of the end of" in manager.get(page).text) == bool(observed_to), page
