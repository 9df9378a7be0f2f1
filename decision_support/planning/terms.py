"""What is asked of the solver, whether by a saved scenario or by the command line."""

import hashlib
from dataclasses import dataclass, field

from decision_support.planning.models import Plan, Scenario


@dataclass(frozen=True)
class Terms:
    first_year: int
    budgets: list[float]
    time_limit: float
    diagnostics_budget: float | None = None
    pins: dict[int, int | None] = field(default_factory=dict)  # section id to year; None excludes it

    @classmethod
    def of(cls, scenario: Scenario) -> "Terms":
        diagnostics = scenario.diagnostics_budget
        return cls(
            first_year=scenario.first_year,
            budgets=[float(budget) for budget in scenario.budgets],
            time_limit=scenario.time_limit,
            diagnostics_budget=None if diagnostics is None else float(diagnostics),
            pins={pin.section_id: pin.year for pin in scenario.pins.all()},
        )

    @property
    def years(self) -> range:
        return range(self.first_year, self.first_year + len(self.budgets))

    @property
    def fingerprint(self) -> str:
        """Equal for terms that ask the same question. Stored, so its recipe must stay as it is."""
        question = (self.first_year, self.budgets, self.diagnostics_budget, sorted(self.pins.items()))
        return hashlib.sha256(repr(question).encode()).hexdigest()


def is_outdated(plan: Plan) -> bool:
    """Whether a draft's budgets or pins have changed since its plan was solved."""
    return not plan.scenario.approved_at and plan.terms != Terms.of(plan.scenario).fingerprint
