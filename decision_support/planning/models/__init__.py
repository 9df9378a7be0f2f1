from decision_support.planning.models.decision import Decision, Verdict
from decision_support.planning.models.plan import Line, Plan
from decision_support.planning.models.scenario import Attempt, Pin, Scenario

__all__ = ["Attempt", "Decision", "Line", "Pin", "Plan", "Scenario", "Verdict"]
