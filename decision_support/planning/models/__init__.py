from decision_support.planning.models.decision import Decision, Verdict
from decision_support.planning.models.plan import Line, Plan, Project
from decision_support.planning.models.scenario import Attempt, Goal, Pin, Scenario, StreetPin, Withdrawal

__all__ = [
    "Attempt",
    "Decision",
    "Goal",
    "Line",
    "Pin",
    "Plan",
    "Project",
    "Scenario",
    "StreetPin",
    "Verdict",
    "Withdrawal",
]
