"""Exposure from yearly inventories that give the length in service by period of installation."""

from dataclasses import dataclass

import numpy as np

from reliability.arrays import Floats, Ints
from reliability.life_cycle.exposure import Experience, experience

OPEN_PERIOD = 20  # years over which a period such as "before 1940" is spread


@dataclass(frozen=True)
class Inventory:
    """One entry for each report year and period. NaN marks a period's open end."""

    year: Ints
    installed_from: Floats
    installed_to: Floats
    length: Floats


def inventory_experience(inventory: Inventory, failure_year: Ints, installed: Ints) -> Experience:
    """Spread each period's length evenly over its years, and tally the failures against it.

    Left out are length with neither bound, and failures in a year or period with no reported
    length. A failed pipe older than the spread of an open period counts at its first year.
    """
    last = np.fmin(inventory.installed_to, inventory.year)
    first = np.where(np.isnan(inventory.installed_from), last - OPEN_PERIOD + 1, inventory.installed_from)
    dated = ~(np.isnan(inventory.installed_from) & np.isnan(inventory.installed_to))
    ages, amounts = [np.zeros(0)], [np.zeros(0)]
    failure_age = np.full(failure_year.size, -1, dtype=np.int64)
    for row in np.flatnonzero(dated & (first <= last) & (inventory.length > 0)):
        year = inventory.year[row]
        laid = np.arange(first[row], last[row] + 1)
        ages.append(np.maximum(year - laid, 1))
        # Pipe laid during the report year has served half of it on average.
        amounts.append(inventory.length[row] / laid.size * np.where(laid == year, 0.5, 1.0))
        inside = (
            (failure_year == year) & (installed <= last[row]) & ~(installed < inventory.installed_from[row])
        )
        failure_age[inside] = year - np.maximum(installed[inside], first[row])
    age = np.concatenate(ages)
    return experience(failure_age[failure_age >= 0], age - 1, age, np.concatenate(amounts))
