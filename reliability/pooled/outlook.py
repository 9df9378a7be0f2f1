"""What a survey that has not been made yet could do to a forecast."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from reliability.arrays import Floats


@dataclass(frozen=True)
class SurveyOutlook:
    """Finding f anomalies would multiply a curve by ``(shape + weight·f)/(shape + weight·found)``."""

    weight: float
    shape: Floats  # of the gamma law that has the mean and variance of next year's rate
    found: Floats  # the anomalies that the survey would confirm, on average

    def factors(self, count: int) -> Floats:
        """Equally likely factors, with a mean of 1; ``count`` by sections.

        Each is the mean over its share of the outcomes, so a rare finding is not lost between them.
        The findings are negative binomial, whose partial mean is again one's distribution function.
        """
        shape, chance = self.shape, self.shape / (self.shape + self.found)
        shares = np.arange(1, count)[:, None] / count
        low, high = np.full((count - 1, len(shape)), -1.0), np.ceil(self.found / (1.0 - shares))
        while (open_ := high - low > 1).any():
            middle = np.floor((low + high)[open_] / 2)
            row, column = np.nonzero(open_)
            enough = special.betainc(shape[column], middle + 1.0, chance[column]) >= shares[row, 0]
            low[open_], high[open_] = (
                np.where(enough, low[open_], middle),
                np.where(enough, middle, high[open_]),
            )
        below = np.where(high >= 1, special.betainc(shape, np.maximum(high, 1.0), chance), 0.0)
        partial = self.found * np.where(
            high >= 2, special.betainc(shape + 1.0, np.maximum(high - 1.0, 1.0), chance), 0.0
        )
        totals = np.vstack([np.zeros(len(shape)), partial + high * (shares - below), self.found])
        return (shape + self.weight * count * np.diff(totals, axis=0)) / (shape + self.weight * self.found)
