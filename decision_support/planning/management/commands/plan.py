import ctypes
import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError, CommandParser
from django.forms import Field, FloatField, IntegerField

from decision_support.planning import wording
from decision_support.planning.explaining import reason_for
from decision_support.planning.forms import AmountField
from decision_support.planning.freshness import coming_year
from decision_support.planning.inputs import inputs_of
from decision_support.planning.models import Goal, Project, scenario
from decision_support.planning.models.scenario import DEFAULT_TIME_LIMIT, TIME_LIMIT, YEARS
from decision_support.planning.refusals import Refusal
from decision_support.planning.solving import Solved, solve
from decision_support.planning.terms import Terms
from network.common.bounds import YEAR, Bounds
from network.common.figures import number
from network.jobs.progress import terminal_progress
from network.pipes.current import named_network


class Command(BaseCommand):
    help = "Choose the projects for each year within a budget, or find the budget that a goal needs."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--network", required=True, metavar="NAME")
        parser.add_argument("--budget", metavar="AMOUNT", help="for each year")
        parser.add_argument("--years", required=True, metavar="N", help=f"from {YEARS.low} to {YEARS.high}")
        parser.add_argument(
            "--time-limit",
            default=DEFAULT_TIME_LIMIT,
            metavar="SECONDS",
            help="of the search; default %(default)s",
        )
        parser.add_argument("--first-year", metavar="YEAR", help="default: the year after the records")
        parser.add_argument(
            "--target-damages",
            metavar="N",
            help="find the least budget that brings the last year's expected damages down to N",
        )
        parser.add_argument(
            "--years-between",
            default=scenario.DEFAULT_YEARS_BETWEEN,
            metavar="N",
            help="two digs in one street; default %(default)s",
        )
        parser.add_argument("--whole-streets", action="store_true", help="replace all of a street or none")
        parser.add_argument("--shortest-project", default=0, metavar="METRES")
        parser.add_argument("--json", action="store_true")

    def handle(self, *args: Any, **options: Any) -> None:
        def whole(name: str, bounds: Bounds) -> Any:
            return _checked(name, IntegerField(validators=bounds.validators), options)

        budget = _checked("budget", AmountField(), options)
        target = _checked("target_damages", FloatField(validators=scenario.TARGET.validators), options)
        if budget is None and target is None:
            raise CommandError("Give --budget, or --target-damages to find the budget.", returncode=2)
        years, seconds = whole("years", YEARS), whole("time_limit", TIME_LIMIT)
        rules = {
            "years_between": whole("years_between", scenario.YEARS_BETWEEN),
            "whole_streets": options["whole_streets"],
            "shortest_project": whole("shortest_project", scenario.SHORTEST),
        }
        first_year, network = whole("first_year", YEAR), named_network(options["network"])
        terms = Terms(
            first_year or coming_year(network),
            [float(budget or 0)] * years,
            seconds,
            goal="" if target is None else Goal.DAMAGES.value,
            target=target,
            **rules,
        )
        if budget is not None and target is not None:
            self.stderr.write("--budget is not used: --target-damages finds it.", self.style.WARNING)
        with _solver_kept_quiet(), terminal_progress() as progress:
            try:
                solved = solve(inputs_of(network, terms, progress), terms, progress)
            except Refusal as refusal:
                raise CommandError(str(refusal)) from refusal
        if solved.figures.aim and not solved.figures.aim.is_met:
            self.stderr.write(wording.goal(solved.figures), style_func=self.style.WARNING)
        for caution in wording.cautions(solved.figures) + wording.about_the_data(solved.figures, network):
            self.stderr.write(caution, style_func=self.style.WARNING)
        self.stdout.write(_as_json(solved) if options["json"] else _as_text(solved))


def _checked(name: str, field: Field, options: dict[str, Any]) -> Any:
    option, value = "--" + name.replace("_", "-"), options[name]
    try:
        return None if value is None else field.clean(str(value))
    except ValidationError as invalid:
        raise CommandError(f"{option} {value}: {' '.join(invalid.messages)}") from invalid


@contextmanager
def _solver_kept_quiet() -> Iterator[None]:
    """HiGHS 1.12 prints a stray debugging line from C++ whatever its options, which would spoil the JSON."""
    sys.stdout.flush()
    saved = os.dup(1)
    try:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), 1)
        yield
    finally:
        ctypes.CDLL(None).fflush(None)
        os.dup2(saved, 1)
        os.close(saved)


def _items(solved: Solved) -> list[dict[str, Any]]:
    return [
        {
            "section": str(solved.inputs.codes[at]),
            "year": int(solved.year[at]),
            "cost": float(solved.cost[at]),
        }
        for at in solved.work()
    ]


def _projects(solved: Solved) -> list[dict[str, Any]]:
    currency, for_a_goal = solved.figures.basis.currency, bool(solved.figures.aim)
    projects = [(Project(**each.fields), solved.inputs.codes[each.sections]) for each in solved.projects]
    return [
        {
            "name": str(project),
            "year": project.year,
            "sections": codes.tolist(),
            "length": project.length,
            "cost": project.cost,
            "damages_avoided": project.damages_avoided,
            "reason": reason_for(project, currency, for_a_goal=for_a_goal),
        }
        for project, codes in projects
    ]


def _as_json(solved: Solved) -> str:
    figures = solved.figures
    result = {
        "projects": _projects(solved),
        "items": _items(solved),
        "total_cost": figures.plan.total_cost,
        "bound": figures.bound,
        "gap": figures.gap,
        "saving_gap": figures.saving_gap,
        "baselines": {name: course.total_cost for name, course in figures.baselines.items()},
        "first_year": figures.first_year,
        "damages": figures.plan.damages,
        "interval": figures.spread and asdict(figures.spread),
        "cases": [asdict(case) for case in figures.cases],
    }
    if figures.aim:
        result |= {"budget": figures.aim.budget, "target_met": figures.aim.is_met}
    return json.dumps(result, ensure_ascii=False, indent=2)


def _as_text(solved: Solved) -> str:
    figures = solved.figures
    lines = [f"{'year':<6}{'length, m':>10}{'cost':>18}  sections"]
    for project in _projects(solved):
        codes = ", ".join(project["sections"])
        name = "" if project["name"].split("; ")[0] in project["sections"] else f"  ({project['name']})"
        lines.append(
            f"{project['year']:<6}{number(project['length']):>10}{number(project['cost']):>18}  {codes}{name}"
        )
    lines += ["", f"{'':<24}{'spent':>18}{'total cost':>20}{'damages':>12}"]
    lines += [
        f"{wording.COURSE_NAMES[name]!s:<24}{number(sum(course.spend)):>18}"
        f"{number(course.total_cost):>20}{number(sum(course.damages), 1):>12}"
        for name, course in figures.courses.items()
    ]
    sentences = [
        say(figures)
        for say in (wording.goal, wording.decision, wording.benefit, wording.likely_range, wording.firmness)
    ] + wording.budget_effect(figures)
    return "\n".join([*lines, "", *filter(None, sentences), wording.proof(figures)])
