import ctypes
import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError, CommandParser
from django.forms import Field, IntegerField

from decision_support.planning import wording
from decision_support.planning.forms import AmountField
from decision_support.planning.freshness import coming_year
from decision_support.planning.inputs import inputs_of
from decision_support.planning.models.scenario import DEFAULT_TIME_LIMIT, TIME_LIMIT, YEARS
from decision_support.planning.refusals import Refusal
from decision_support.planning.solving import Solved, solve
from decision_support.planning.terms import Terms
from network.common.figures import number
from network.jobs.progress import terminal_progress
from network.pipes.current import named_network


class Command(BaseCommand):
    help = "Choose which sections to replace in which year, within a yearly budget."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--network", required=True, metavar="NAME")
        parser.add_argument("--budget", required=True, metavar="AMOUNT", help="for each year")
        parser.add_argument("--years", required=True, metavar="N", help=f"from {YEARS.low} to {YEARS.high}")
        parser.add_argument(
            "--time-limit",
            default=DEFAULT_TIME_LIMIT,
            metavar="SECONDS",
            help="of the search; default %(default)s",
        )
        parser.add_argument("--json", action="store_true")

    def handle(self, *args: Any, **options: Any) -> None:
        budget = _checked("--budget", AmountField(), options["budget"])
        years = _checked("--years", IntegerField(validators=YEARS.validators), options["years"])
        seconds = _checked(
            "--time-limit", IntegerField(validators=TIME_LIMIT.validators), options["time_limit"]
        )
        network = named_network(options["network"])
        terms = Terms(coming_year(network), [float(budget)] * years, seconds)
        with _solver_kept_quiet(), terminal_progress() as progress:
            try:
                solved = solve(inputs_of(network, progress), terms, progress)
            except Refusal as refusal:
                raise CommandError(str(refusal)) from refusal
        for caution in wording.cautions(solved.figures) + wording.about_the_data(solved.figures, network):
            self.stderr.write(caution, style_func=self.style.WARNING)
        self.stdout.write(_as_json(solved) if options["json"] else _as_text(solved))


def _checked(option: str, field: Field, value: Any) -> Any:
    try:
        return field.clean(str(value))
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


def _as_json(solved: Solved) -> str:
    figures = solved.figures
    result = {
        "items": _items(solved),
        "total_cost": figures.plan.total_cost,
        "bound": figures.bound,
        "gap": figures.gap,
        "saving_gap": figures.saving_gap,
        "baselines": {name: course.total_cost for name, course in figures.baselines.items()},
        "first_year": figures.first_year,
    }
    return json.dumps(result, ensure_ascii=False, indent=2)


def _as_text(solved: Solved) -> str:
    figures = solved.figures
    lines = [f"{'year':<6}{'cost':>18}  section"]
    lines += [f"{item['year']:<6}{number(item['cost']):>18}  {item['section']}" for item in _items(solved)]
    lines += ["", f"{'':<24}{'spent':>18}{'total cost':>20}{'damages':>12}"]
    lines += [
        f"{wording.COURSE_NAMES[name]!s:<24}{number(sum(course.spend)):>18}"
        f"{number(course.total_cost):>20}{number(sum(course.damages), 1):>12}"
        for name, course in figures.courses.items()
    ]
    sentences = [wording.decision(figures), wording.benefit(figures), *wording.budget_effect(figures)]
    return "\n".join([*lines, "", *filter(None, sentences), wording.proof(figures)])
