"""What each source of evidence adds to the pooled forecast of the years after a cut."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import special

from reliability.arrays import Floats
from reliability.backtest import Outcome, Split
from reliability.history import History, Inserts, Surveys, Treatments
from reliability.pooled.fit import fit_beside, fit_pooled

NONE, ALL, ATTRIBUTE = "none", "all", "attribute"

# For each source, the field of a history that holds it and what the field is without it.
_FIELDS: dict[str, tuple[str, Any]] = {
    "surveys": ("surveys", Surveys()),
    "treatments": ("treatments", Treatments()),
    "inserts": ("inserts", Inserts()),
    "earlier_pipe": ("earlier_damages", None),
    "neighbours": ("location", None),
}


@dataclass(frozen=True)
class Addition:
    """The forecast from the damages and one source, or NONE, or ALL."""

    source: str
    heading: str  # of an attribute
    outcome: Outcome
    error: float  # the Poisson deviance against the later damages, as a share of that of NONE
    noise: float  # its standard error
    too_good: bool  # it has an attribute that looks filled in after the damages


def additions(parts: Split) -> list[Addition]:
    """NONE, each source that the network had at the cut, and ALL. Empty where it had none."""
    known = parts.known
    sources = list(_sources(known.all_lives()))
    if not sources:
        return []
    seen = np.bincount(parts.later.section, minlength=len(known.sections))
    found: list[Addition] = []
    bare: Floats | None = None
    bare_fit = fit_pooled(only_source(known, NONE))
    for source, heading in [(NONE, ""), *sources, *([(ALL, "")] if len(sources) > 1 else [])]:
        history = known if source == ALL else only_source(known, source, heading)
        fit = fit_beside(None if source in (ALL, "treatments", "inserts") else bare_fit, history)
        yearly = parts.yearly(fit.estimate(history).curves)
        misfit = special.kl_div(seen, (yearly * parts.watched).sum(axis=0))
        bare = misfit if bare is None else bare
        noise = float(np.sqrt(len(seen)) * np.std(misfit - bare) / bare.sum())
        too_good = any(attribute.too_good for attribute in fit.evidence.attributes.values())
        found.append(
            Addition(
                source, heading, parts.outcome(yearly), float(misfit.sum() / bare.sum()), noise, too_good
            )
        )
    return found


def only_source(history: History, source: str, heading: str = "") -> History:
    """The history with its damages, and of all other evidence only this."""
    dropped = dict(empty for name, empty in _FIELDS.items() if name != source)
    kept = {
        name: values for name, values in history.attributes.items() if (source, heading) == (ATTRIBUTE, name)
    }
    ended = history.ended and only_source(history.ended, source, heading)
    return replace(history, attributes=kept, ended=ended, **dropped)


def _sources(lives: History) -> Iterator[tuple[str, str]]:
    present = {
        "surveys": len(lives.surveys.year),
        "treatments": len(lives.treatments.year),
        "inserts": len(lives.inserts.year),
        "earlier_pipe": lives.earlier_damages is not None and lives.earlier_damages.any(),
        "neighbours": lives.location is not None and np.isfinite(lives.location).any(),
    }
    yield from ((source, "") for source in _FIELDS if present[source])
    yield from ((ATTRIBUTE, heading) for heading in lives.attributes)
