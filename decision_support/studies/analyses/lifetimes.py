from typing import Any

import numpy as np

from decision_support.studies.analyses.results import Result, Settings, as_json, thinned
from decision_support.studies.inputs import Inputs
from reliability.lifetimes.correction import Correction, correct_rate
from reliability.lifetimes.exponential import fit_exponential
from reliability.lifetimes.preventive import ReplacementCosts, best_policy, cost_rate
from reliability.lifetimes.sample import CONFIDENCE, lifetimes, plotting_positions
from reliability.lifetimes.weibull import NoWeibull, Weibull, WeibullFit, fit_weibull

_PLOTTED_FAILURES = 500


def analyse(inputs: Inputs, settings: Settings) -> Result:
    sample = lifetimes(inputs.columns["time"], inputs.columns["event"], inputs.columns["entry"])
    exponential, weibull = fit_exponential(sample), fit_weibull(sample)
    positions = plotting_positions(sample)
    kept = thinned(positions.time.size, _PLOTTED_FAILURES)
    result: Result = {
        "observations": len(sample),
        "failures": sample.failures,
        "late_entries": np.count_nonzero(sample.entry),
        "longest_time": sample.time.max(),
        "confidence": CONFIDENCE,
        "exponential": as_json(exponential) | {"mean_life": exponential.mean_life},
        "probability_plot": {
            "time": positions.time[kept],
            "cumulative_hazard": positions.cumulative_hazard[kept],
        },
        **dict.fromkeys(["weibull", "no_weibull", "correction", "no_correction", "preventive"]),
    }
    if isinstance(weibull, WeibullFit):
        law = weibull.law
        result["weibull"] = {
            "shape": law.shape,
            "scale": law.scale,
            "shape_interval": weibull.shape_interval,
            "scale_interval": weibull.scale_interval,
            "mean_life": law.mean_life,
            "median_life": law.quantile(0.5),
            "b10_life": law.quantile(0.1),
        }
    else:
        result["no_weibull"] = weibull
        law = Weibull(1.0, exponential.mean_life)
    if settings.get("mean_life_from"):
        correction = correct_rate(sample, settings["mean_life_from"], settings["mean_life_to"])
        result["correction" if isinstance(correction, Correction) else "no_correction"] = correction
    # Failures bunched at one age speak against the exponential law too, so it cannot stand in.
    if settings.get("failure_cost") and sample.failures and weibull is not NoWeibull.BUNCHED_FAILURES:
        result["preventive"] = _preventive(
            law, ReplacementCosts(settings["failure_cost"], settings["planned_cost"])
        )
    return as_json(result)


def _preventive(law: Weibull, costs: ReplacementCosts) -> dict[str, Any]:
    policy = best_policy(law, costs)
    longest = max(law.quantile(0.95), 1.3 * (policy.interval or 0))
    if policy.interval:
        longest = min(longest, 5 * policy.interval)
    intervals = np.linspace(longest / 100, longest, 100)
    curve = {"interval": intervals, "cost_rate": cost_rate(law, costs, intervals)}
    return as_json(policy) | {"saving": policy.saving, "curve": curve}
