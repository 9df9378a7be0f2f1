"""The pooled method: one model of the whole network, from which every section gets its own curve."""

from reliability.pooled.estimate import Drivers, Estimate, Interval
from reliability.pooled.fit import PooledFit, fit_pooled

__all__ = ["Drivers", "Estimate", "Interval", "PooledFit", "fit_pooled"]
