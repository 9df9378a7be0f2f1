from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from decision_support.studies.analyses.results import Result, Settings, as_json, thinned
from decision_support.studies.inputs import Inputs, StudyRefused, check_causes
from reliability.competing_risks.observations import CENSORED
from reliability.lifetimes.correction import Correction, correct_rate
from reliability.lifetimes.exponential import fit_exponential
from reliability.lifetimes.plotting import plotting_positions
from reliability.lifetimes.preventive import ReplacementCosts, best_policy, cost_rate, evidence_decides
from reliability.lifetimes.sample import CONFIDENCE, Lifetimes, lifetimes
from reliability.lifetimes.weibull import NoWeibull, Weibull, WeibullFit, fit_weibull

_PLOTTED_FAILURES = 500
_OPTIONAL = ("weibull", "no_weibull", "free_shape", "correction", "no_correction", "preventive", "by_cause")


def analyse(inputs: Inputs, settings: Settings) -> Result:
    sample = lifetimes(inputs.columns["time"], *map(inputs.columns.get, ("event", "entry", "after", "count")))
    if not (sample.working > sample.entry).any():
        raise StudyRefused(_("No unit was ever seen working, so nothing shows how long they last."))
    shape = settings.get("shape")
    exponential, weibull = fit_exponential(sample), fit_weibull(sample, shape)
    positions = plotting_positions(sample)
    kept = thinned(positions.time.size, _PLOTTED_FAILURES)
    result: Result = {
        "observations": len(sample),
        "failures": sample.failures,
        "late_entries": np.count_nonzero(sample.entry),
        "between_inspections": np.count_nonzero(sample.between_inspections),
        "longest_time": sample.time.max(),
        "confidence": CONFIDENCE,
        "exponential": as_json(exponential) | {"mean_life": exponential.mean_life},
        "probability_plot": {
            "time": positions.time[kept],
            "cumulative_hazard": positions.cumulative_hazard[kept],
        },
        **dict.fromkeys(_OPTIONAL),
    }
    if isinstance(weibull, WeibullFit):
        law, result["weibull"] = weibull.law, _figures(weibull)
    else:
        law, result["no_weibull"] = Weibull(1.0, exponential.mean_life), weibull
    if shape and isinstance(free := fit_weibull(sample), WeibullFit):
        result["free_shape"] = free.shape_interval
    if settings.get("by_cause"):
        result["by_cause"] = _by_cause(sample, inputs, shape)
    if settings.get("mean_life_from"):
        correction = correct_rate(sample, settings["mean_life_from"], settings["mean_life_to"])
        result["correction" if isinstance(correction, Correction) else "no_correction"] = correction
    # Failures bunched at one age speak against the exponential law too, so it cannot stand in.
    if settings.get("failure_cost") and sample.failures and weibull is not NoWeibull.BUNCHED_FAILURES:
        costs = ReplacementCosts(settings["failure_cost"], settings["planned_cost"])
        if evidence_decides(weibull, costs):
            result["preventive"] = _preventive(law, costs)
    return as_json(result)


def _figures(fit: WeibullFit) -> dict[str, Any]:
    return {
        "shape": fit.law.shape,
        "scale": fit.law.scale,
        "shape_interval": fit.shape_interval,
        "scale_interval": fit.scale_interval,
        "mean_life": fit.law.mean_life,
        "median_life": fit.law.quantile(0.5),
        "b10_life": fit.law.quantile(0.1),
    }


def _by_cause(sample: Lifetimes, inputs: Inputs, shape: float | None) -> dict[str, dict[str, Any]]:
    """The commonest cause first. One that supports no law has its reason in place of the figures."""
    if "cause" not in inputs.columns:
        raise ValidationError({"by_cause": _("The data have no column of causes.")})
    names, codes = np.unique(inputs.columns["cause"], return_inverse=True)
    check_causes(names.tolist())
    codes = np.repeat(codes, inputs.columns.get("count", 1))
    found = {}
    for code, name in enumerate(names.tolist()):
        if name != CENSORED:
            own = sample.failing_only(codes == code)
            fit = fit_weibull(own, shape)
            law = _figures(fit) if isinstance(fit, WeibullFit) else {"no_weibull": fit}
            found[name] = {"failures": own.failures, "shape": None, "scale": None} | law
    return dict(sorted(found.items(), key=lambda item: -item[1]["failures"]))


def _preventive(law: Weibull, costs: ReplacementCosts) -> dict[str, Any]:
    policy = best_policy(law, costs)
    longest = max(law.quantile(0.95), 1.3 * (policy.interval or 0))
    if policy.interval:
        longest = min(longest, 5 * policy.interval)
    intervals = np.linspace(longest / 100, longest, 100)
    curve = {"interval": intervals, "cost_rate": cost_rate(law, costs, intervals)}
    return as_json(policy) | {"saving": policy.saving, "curve": curve}
