import numpy as np
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from decision_support.studies.analyses.results import Result, Settings, as_json
from decision_support.studies.inputs import Inputs
from reliability.life_cycle.exposure import Experience
from reliability.life_cycle.fit import Finding, KneeOutOfRange, fit_life_cycle

HORIZON = 100  # years
SEGMENT_LENGTH = 1000.0  # metres


def analyse(inputs: Inputs, settings: Settings) -> Result:
    seen = Experience(
        np.array(inputs.columns["failures"], float), np.array(inputs.columns["exposure"], float)
    )
    try:
        fit = fit_life_cycle(seen, settings.get("knee"), settings.get("bin_width") or 1)
    except KneeOutOfRange as error:
        message = _("The knee needs observed ages on both sides: choose an age from %(first)s to %(last)s.")
        raise ValidationError({"knee": message % {"first": error.earliest, "last": error.latest}}) from None
    metres = settings.get("segment_length") or SEGMENT_LENGTH
    bins, ages, life = fit.bins, np.arange(max(seen.exposure.size, HORIZON) + 1.0), np.arange(HORIZON + 1.0)
    hazard = (fit.median.hazard(ages), *fit.hazard_band(ages))
    reliability = (fit.median.reliability(life, metres / 1000), *fit.reliability_band(life, metres / 1000))
    curve, wears = ("age", "median", "lower", "upper"), fit.finding is Finding.WEAR_OUT
    return as_json(
        {
            "finding": fit.finding,
            "failures": int(seen.failures.sum()),
            "exposure": seen.exposure.sum(),
            "rate": fit.median.rate,
            "wear_out": {"median": fit.median, "lower": fit.band[0], "upper": fit.band[1]} if wears else None,
            "suggested_knee": fit.suggested_knee,
            "knee_range": fit.knee_range,
            "bin_width": fit.bin_width,
            "segment_length": metres,
            "bins": {
                name: getattr(bins, name) for name in ("start", "end", "failures", "exposure", "hazard")
            },
            "hazard": dict(zip(curve, (ages, *hazard), strict=True)),
            # With no failure, a reliability of 1 for a century would be a claim that nothing supports.
            "reliability": dict(zip(curve, (life, *reliability), strict=True))
            if seen.failures.any()
            else None,
        }
    )
