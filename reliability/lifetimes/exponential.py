"""The exponential law: a failure rate that does not change with age."""

import math
from dataclasses import dataclass

from scipy.special import chdtri

from reliability.lifetimes.sample import CONFIDENCE, Interval, Lifetimes
from reliability.lifetimes.weibull import WeibullFit, fit_weibull


@dataclass(frozen=True)
class ExponentialFit:
    failures: int
    total_time: float
    rate: float  # failures / total time
    rate_interval: Interval
    unbiased_rate: float | None  # (failures - 1) / total time; needs two failures

    @property
    def mean_life(self) -> float:
        return 1 / self.rate if self.rate else math.inf


def fit_exponential(sample: Lifetimes) -> ExponentialFit:
    """The likeliest rate with its chi-square interval. No failures still bound it from above.

    A censored sample stopped short of its next failure, which adds two degrees of freedom to the
    upper end. Failures between inspections give no total time, so their interval is the likelihood's.
    """
    if sample.between_inspections.any():
        fit = fit_weibull(sample, shape=1.0)
        if not isinstance(fit, WeibullFit):
            raise ValueError("no unit was ever seen working, so nothing bounds the rate")
        life, lives = fit.law.scale, fit.scale_interval
        rates = Interval(1 / lives.upper, 1 / lives.lower if lives.lower else math.inf)
        return ExponentialFit(sample.failures, sample.failures * life, 1 / life, rates, None)
    failures, total = sample.failures, float(sample.watched.sum())
    tail = (1 - CONFIDENCE) / 2
    lower = chdtri(2 * failures, 1 - tail) if failures else 0.0
    upper = chdtri(2 * failures + (2 if failures < len(sample) else 0), tail)
    interval = Interval(float(lower) / (2 * total), float(upper) / (2 * total))
    unbiased = (failures - 1) / total if failures > 1 else None
    return ExponentialFit(failures, total, failures / total, interval, unbiased)
