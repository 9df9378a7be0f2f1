"""What is asked of the solver, whether by a saved scenario or by the command line."""

import hashlib
from dataclasses import dataclass, field
from typing import Any

from decision_support.planning.models import Plan, Scenario
from decision_support.planning.models.scenario import DEFAULT_YEARS_BETWEEN, street_key


@dataclass(frozen=True)
class Terms:
    first_year: int
    budgets: list[float]
    time_limit: float
    diagnostics_budget: float | None = None
    pins: dict[int, int | None] = field(default_factory=dict)  # section id to year; None excludes it
    years_between: int = DEFAULT_YEARS_BETWEEN
    whole_streets: bool = False
    shortest_project: int = 0
    # By street_key: the year or None, and whether all its pipes are replaced then.
    street_pins: dict[str, tuple[int | None, bool]] = field(default_factory=dict)
    goal: str = ""  # with one, the budgets only count the years
    target: float | None = None  # None: no worse than today

    @classmethod
    def of(cls, scenario: Scenario) -> "Terms":
        diagnostics = scenario.diagnostics_budget
        return cls(
            first_year=scenario.first_year,
            budgets=[float(budget) for budget in scenario.budgets],
            time_limit=scenario.time_limit,
            diagnostics_budget=None if diagnostics is None else float(diagnostics),
            pins={pin.section_id: pin.year for pin in scenario.pins.all()},
            years_between=scenario.years_between,
            whole_streets=scenario.whole_streets,
            shortest_project=scenario.shortest_project,
            street_pins={street_key(pin.street): (pin.year, pin.whole) for pin in scenario.street_pins.all()},
            goal=str(scenario.goal),
            target=None if scenario.target is None else float(scenario.target),
        )

    @property
    def years(self) -> range:
        return range(self.first_year, self.first_year + len(self.budgets))

    @property
    def fingerprint(self) -> str:
        """Equal for terms that ask the same question. Stored, so its recipe must stay as it is."""
        question = (self.first_year, self.budgets, self.diagnostics_budget, sorted(self.pins.items()))
        more = self._rules, sorted(self.street_pins.items()), self.goal, self.target
        usual: Any = (DEFAULT_YEARS_BETWEEN, False, 0), [], "", None
        return hashlib.sha256(repr(question if more == usual else (question, more)).encode()).hexdigest()

    @property
    def _rules(self) -> tuple[int, bool, int]:
        return self.years_between, self.whole_streets, self.shortest_project


def is_outdated(plan: Plan) -> bool:
    """Whether a draft's budgets, rules or pins have changed since its plan was solved."""
    return not plan.scenario.approved_at and plan.terms != Terms.of(plan.scenario).fingerprint
