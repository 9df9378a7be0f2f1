import ctypes
import json

import pytest
from django.core.management import CommandError, call_command

from decision_support.planning.management.commands import plan as command
from decision_support.planning.models import Scenario
from tests.decision_support.planning.town import PRICE, SECTIONS, years_of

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
