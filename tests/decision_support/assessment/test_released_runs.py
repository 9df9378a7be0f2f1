"""A run of format 1 is shown, without advice, until a worker replaces it."""

from decision_support.assessment.appraisal import appraise
from decision_support.assessment.models import Run
from decision_support.assessment.models.result import ADVISED_YEARS
from decision_support.assessment.recomputing import refresh_edited_sections, up_to_date_run
from decision_support.assessment.status import status_of
from decision_support.overview.models import Digest
from tests.support.records import make_example_section, make_network


def test_it_opens_on_every_page_and_is_then_recomputed(db, client_as):
    section = make_example_section(make_network())
    network, run = section.network, up_to_date_run(section.network)
    old = {key: run.assumptions[key] for key in ("method", "discount_rate", "published", "usual_diameter")}
    old |= {"options": run.assumptions["options"], "rates_rest_on": {}}
    old["price_list"] = [
        {k: v for k, v in row.items() if k != "job"} for row in run.assumptions["price_list"]
    ]
    Run.objects.update(format=1, first_year=None, assumptions=old)
    run.results.update(**dict.fromkeys(("priority", "gain", *ADVISED_YEARS)))
    Digest.objects.update(listed=None, decades=[{"decade": 1980, "all": 1.0, "overdue": 1.0}])

    status, client = status_of(network), client_as("manager")
    assert (status.run, status.stale) == (run, True)
    for page in ("list/", "dashboard/"):
        assert "an earlier version" in client.get(f"/networks/{network.pk}/{page}").text
    for page in ("list.xlsx", "list.geojson", "map.json", "quality/"):
        assert client.get(f"/networks/{network.pk}/{page}").status_code == 200
    assert client.get(section.get_absolute_url()).status_code == 200
    assert client.get("/api/v1/assessments/").json()["results"][0]["rank"] == 1
    assert appraise(status.run).cost == 1000 * network.prices.get(diameter=500, laying="").replacement

    section.save()
    refresh_edited_sections(network)
    assert up_to_date_run(network).results.get().priority == 1
