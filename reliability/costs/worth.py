"""What it is worth to know a pipe's rate of damages better, or to lower it.

Each year costs the lesser of ``r`` and ``g``: ``r`` never falls, so that is the cost of replacing in the
advised year. A survey or a treatment multiplies the part of ``r`` that damages cause.
"""

import numpy as np

from reliability.arrays import Floats, PerSection
from reliability.costs.advice import Advice
from reliability.costs.life import annuity

SURVEY_YEARS = 10  # later decisions will have later damages and surveys to go by
TREATMENT_YEARS = 30  # a treatment gets no credit beyond these


def information_value(advice: Advice, factors: Floats, discount_rate: float = 0.0) -> Floats:
    """What a survey saves, on average, by letting a section be replaced sooner or later than now advised.

    ``factors`` are equally likely, with mean 1, and by sections: what the findings may multiply the curve by.
    The value is 0 where no finding would change the decision within ``SURVEY_YEARS``.
    """
    blind = _least_cost(advice, factors.mean(axis=0), SURVEY_YEARS, discount_rate)
    informed = _least_cost(advice, factors, SURVEY_YEARS, discount_rate).mean(axis=0)
    return np.where(blind - informed > 1e-9 * blind, blind - informed, 0.0)


def treatment_saving(
    advice: Advice, factor: PerSection, price: PerSection, discount_rate: float = 0.0
) -> Floats:
    """The present value, net of its price, of treating now and replacing when that then pays."""
    untreated, treated = (_least_cost(advice, f, TREATMENT_YEARS, discount_rate) for f in (1.0, factor))
    return untreated - treated - price


def _least_cost(advice: Advice, factor: PerSection, years: int, discount_rate: float) -> Floats:
    total = np.zeros(())
    for elapsed, weight in enumerate(np.diff(annuity(np.arange(years + 1.0), discount_rate))):
        running = advice.running_after(float(elapsed))
        of_damages = np.maximum(running - advice.costs.upkeep, 0.0)
        total = total + weight * np.minimum(running + (factor - 1.0) * of_damages, advice.successor_cost)
    return total
