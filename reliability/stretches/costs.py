"""The costs of part of a section, as if it were a section of its own."""

from dataclasses import replace

from reliability.arrays import PerSection
from reliability.costs import LifeCosts


def part_of(costs: LifeCosts, job: PerSection, of_length: float, of_damages: float) -> LifeCosts:
    """With these shares of the section's length and damages. The job price is paid whole."""
    return LifeCosts(
        replacement=job + (costs.replacement - job) * of_length,
        upkeep=costs.upkeep * of_length,
        terms=tuple(replace(term, price=term.price * of_damages) for term in costs.terms),
    )
