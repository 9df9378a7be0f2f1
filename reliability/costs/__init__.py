"""From damage curves and prices to decisions: when to replace, in what order, and how to inspect."""

from reliability.costs.advice import Advice, advise
from reliability.costs.diagnostics import OptionComparison, compare_options
from reliability.costs.error_rates import (
    DatedDamages,
    ErrorRates,
    Surveys,
    pressure_test_rates,
    survey_rates,
)
from reliability.costs.firmness import Case, firmness_cases
from reliability.costs.life import CostPart, CostTerm, LifeCosts, life_costs
from reliability.costs.optimum import HORIZON, OptimalAge, condition_index, optimal_age
from reliability.costs.prices import DiagnosticOption, Prices
from reliability.costs.priority import priority_order, saving

__all__ = [
    "HORIZON",
    "Advice",
    "Case",
    "CostPart",
    "CostTerm",
    "DatedDamages",
    "DiagnosticOption",
    "ErrorRates",
    "LifeCosts",
    "OptimalAge",
    "OptionComparison",
    "Prices",
    "Surveys",
    "advise",
    "compare_options",
    "condition_index",
    "firmness_cases",
    "life_costs",
    "optimal_age",
    "pressure_test_rates",
    "priority_order",
    "saving",
    "survey_rates",
]
