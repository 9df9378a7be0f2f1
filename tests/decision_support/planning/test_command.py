import ctypes
import json

import pytest
from django.core.management import CommandError, call_command

from decision_support.planning.management.commands import plan as command
from decision_support.planning.models import Scenario
from tests.decision_support.planning.town import PRICE, SECTIONS, with_streets, years_of

ARGUMENTS = ["--network", "town", "--budget", "8000000", "--years", "2"]


def test_the_json_is_the_plan_that_the_pages_show(draft, capsys):
    call_command("plan", *ARGUMENTS, "--json")
    out, err = capsys.readouterr()
    result = json.loads(out)
    assert {item["section"]: item["year"] for item in result["items"]} == years_of(draft)
    assert all(item["cost"] == SECTIONS[item["section"]][1] * PRICE for item in result["items"])
    assert result["total_cost"] == draft.plan.figures.plan.total_cost
    assert set(result["baselines"]) == {"do_nothing", "oldest_first", "priority_list"}
    assert result["total_cost"] <= min(result["baselines"].values())
    assert 0 <= result["gap"] < 1e-6
    assert "examples" in err
    assert Scenario.objects.count() == 1


def test_what_the_solver_prints_does_not_reach_the_json(town, capfd, monkeypatch):
    solve = command.solve

    def noisy(*arguments):
        ctypes.CDLL(None).puts(b"HighsMipSolverData")
        return solve(*arguments)

    monkeypatch.setattr(command, "solve", noisy)
    call_command("plan", *ARGUMENTS, "--json")
    ctypes.CDLL(None).fflush(None)
    assert json.loads(capfd.readouterr().out)["items"]


def test_without_json_it_prints_the_work_and_the_decision(town, capsys):
    call_command("plan", *ARGUMENTS)
    out = capsys.readouterr().out
    assert "5,000,000  A" in out
    assert "in 2008–2009 for" in out


@pytest.mark.parametrize(
    ("option", "value"), [("--budget", "-5"), ("--budget", "inf"), ("--years", "0"), ("--years", "31")]
)
def test_a_bad_argument_is_named(db, option, value):
    with pytest.raises(CommandError, match=f"{option} {value}: "):
        call_command("plan", *ARGUMENTS, f"{option}={value}")


def planned(capsys, *arguments):
    call_command("plan", "--network", "town", "--years", "2", "--json", *arguments)
    return json.loads(capsys.readouterr().out)


def test_the_items_add_up_to_the_projects_from_the_first_year_asked_for(town, capsys):
    with_streets(town)
    result = planned(capsys, "--budget", "13000000", "--first-year", "2012")
    assert max(len(project["sections"]) for project in result["projects"]) > 1
    assert min(project["year"] for project in result["projects"]) == result["first_year"] == 2012
    for project in result["projects"]:
        items = [item for item in result["items"] if item["section"] in project["sections"]]
        assert sum(item["cost"] for item in items) == pytest.approx(project["cost"])


def test_a_target_gives_the_least_budget_and_an_impossible_one_the_best_possible(town, capsys):
    untouched = planned(capsys, "--budget", "0")["damages"][-1]
    result = planned(capsys, "--target-damages", str(untouched * 0.6))
    assert result["target_met"]
    assert result["damages"][-1] <= untouched * 0.6
    assert planned(capsys, "--budget", str(result["budget"] - 1))["damages"][-1] > untouched * 0.6
    best = planned(capsys, "--target-damages", "0")
    assert (best["target_met"], len(best["items"])) == (False, len(SECTIONS))
    with pytest.raises(CommandError, match="Give --budget"):
        planned(capsys)
