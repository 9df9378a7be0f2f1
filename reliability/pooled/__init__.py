"""The pooled method: one model of the whole network, from which every section gets its own curve."""

from reliability.pooled.estimate import Drivers, Estimate, Interval
from reliability.pooled.evidence.surveys import SurveyWeight
from reliability.pooled.evidence.treatments import TreatmentEffect
from reliability.pooled.fit import PooledFit, fit_pooled
from reliability.pooled.outlook import SurveyOutlook

__all__ = [
    "Drivers",
    "Estimate",
    "Interval",
    "PooledFit",
    "SurveyOutlook",
    "SurveyWeight",
    "TreatmentEffect",
    "fit_pooled",
]
