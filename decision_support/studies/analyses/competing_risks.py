from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from decision_support.studies.analyses.results import Result, Settings, as_json, thinned
from decision_support.studies.inputs import Inputs, check_causes
from network.importing.problems import listed
from network.importing.spelling import folded
from reliability.competing_risks.causes import cause_bounds
from reliability.competing_risks.observations import CENSORED, Observations, observations
from reliability.competing_risks.survival import SurvivalBounds, survival_bounds

_CURVE_POINTS = 300


def analyse(inputs: Inputs, settings: Settings) -> Result:
    recorded = sorted(set(inputs.columns["cause"]) - {CENSORED})
    groups = _groups(recorded, settings.get("merge") or {})
    sample = observations(
        inputs.columns["age"],
        [groups.get(cause, cause) for cause in inputs.columns["cause"]],
        inputs.columns.get("count"),
    )
    check_causes(sample.names)
    failures = int(sample.failed.sum())
    survival = survival_bounds(sample)
    kept = thinned(survival.age.size, _CURVE_POINTS)

    def curve(bounds: SurvivalBounds) -> SurvivalBounds:
        return SurvivalBounds(bounds.lower[kept], bounds.upper[kept])

    return as_json(
        {
            "observations": len(sample),
            "failures": failures,
            "causes": _causes(sample),
            "among_failed": _causes(sample.failures_alone()) if 0 < failures < len(sample) else None,
            "recorded_causes": {cause: groups.get(cause, cause) for cause in recorded},
            "survival": {
                "age": survival.age[kept],
                "overall": curve(survival.overall),
                "by_cause": {cause: curve(bounds) for cause, bounds in survival.by_cause.items()},
            },
        }
    )


def _causes(sample: Observations) -> dict[str, dict[str, float]]:
    return {
        b.cause: {"failures": b.failures, "lower": b.lower, "upper": b.upper} for b in cause_bounds(sample)
    }


def _groups(recorded: list[str], merge: dict[str, str]) -> dict[str, str]:
    """Each merged cause's new name. Names match whatever their case."""
    known = {folded(cause): cause for cause in recorded}
    if unknown := [cause for cause in merge if folded(cause) not in known]:
        message = _("There is no cause “%(cause)s”. The causes are: %(causes)s.")
        raise ValidationError({"merge": message % {"cause": unknown[0], "causes": listed(recorded, 20)}})
    names = dict(known)
    return {known[folded(cause)]: names.setdefault(folded(group), group) for cause, group in merge.items()}
