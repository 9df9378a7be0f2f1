from datetime import date

from django.utils import timezone

from decision_support.assessment.recomputing import up_to_date_run
from decision_support.planning import actions
from tests.decision_support.planning.town import THIS_YEAR, make_scenario, make_town, solved


def test_an_approved_plan_shows_what_is_planned_done_and_late(db, person, client_as, api_as, monkeypatch):
    town, pins = make_town(), {"A": THIS_YEAR, "B": THIS_YEAR, "=C": THIS_YEAR + 1, "ТК-4": None}
    scenario = solved(make_scenario(town, (12e6, 3e6), pins, first_year=THIS_YEAR))
    client, pages = client_as("manager"), f"/networks/{town.pk}"
    assert "Planned:" not in client.get(f"{pages}/list/").text

    scenario = actions.approve(scenario, person("admin"))
    actions.mark_done(scenario.plan.lines.replacements().get(code="A"), date(THIS_YEAR, 1, 1))
    monkeypatch.setattr(timezone, "localdate", lambda *args: date(THIS_YEAR + 1, 1, 1))
    up_to_date_run(town)

    api, expected = api_as("manager", "program"), {"done": "A", "late": "B", "planned": "=C"}
    for state, code in expected.items():
        assert [
            row["section"] for row in api.get(f"/api/v1/assessments/?work={state}").json()["results"]
        ] == [code]
    for page in ("list/", "dashboard/"):
        text = client.get(f"{pages}/{page}").text
        assert f"Late: plan of {THIS_YEAR}" in text
        assert f"Planned: {THIS_YEAR + 1}" in text
    assert "Work is late once" in client.get(f"{pages}/map/?show=plan").text
    drawn = client.get(f"{pages}/map.json?show=plan").json()
    labels = {
        tip.split(":")[0]: drawn["head"]["classes"][kind]["label"]
        for _pk, kind, tip, _line in drawn["sections"]
    }
    assert {code: labels[code].lower() for code in expected.values()} == {c: s for s, c in expected.items()}
    assert labels["new"] == "Not in the plan"
