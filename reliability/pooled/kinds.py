"""What the model's own terms do to damages: laying, material, diameter and age."""

from dataclasses import dataclass, replace

import numpy as np

from reliability.arrays import Floats
from reliability.history import LAYING_YEARS, History, Sections
from reliability.pooled.design import PACE
from reliability.pooled.evidence.effects import Effect, strength_of
from reliability.pooled.fit import PooledFit

SHOWN_QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)


@dataclass(frozen=True)
class Term:
    strength: float
    effects: dict[str | float, Effect]  # by laying or material, or at some diameters or ages


def kind_terms(fit: PooledFit, sample: History) -> dict[str, Term]:
    """By the name of the field, for those in which the sampled sections differ.

    Each value is given to every sampled section in turn. Layings, materials and diameters are compared
    at the network's mean age, as on a section's card.
    """
    sections, terms = sample.sections, {}
    diameter = np.where(sections.diameter > 0, sections.diameter, fit.model.design.diameter)
    columns = {
        "age": np.maximum(np.ceil(sample.age), LAYING_YEARS),
        "diameter": diameter,
        "laying": sections.laying,
        "material": sections.material,
    }
    for name, own in columns.items():
        values, which = np.unique(own, return_inverse=True)
        if len(values) < 2:
            continue
        log_rate, slopes = (
            np.array(each) for each in zip(*(_with(fit, sections, name, v) for v in values), strict=True)
        )
        length = np.bincount(which, sections.length).astype(np.float64)
        share = length * np.exp(log_rate) / (length @ np.exp(log_rate))
        log_factor, slopes = (
            log_rate - np.log(np.average(np.exp(log_rate), weights=length)),
            slopes - share @ slopes,
        )
        variance = ((slopes @ fit.model.covariance) * slopes).sum(axis=1)
        shown = np.arange(len(values))
        if own.dtype.kind == "f":
            shown = np.unique(np.quantile(which, SHOWN_QUANTILES, method="nearest"))
        effects = {values[i].item(): Effect.of(log_factor[i], variance[i]) for i in shown}
        terms[name] = Term(strength_of(log_factor, length), effects)
    return terms


def _with(fit: PooledFit, sections: Sections, name: str, value: str | float) -> tuple[float, Floats]:
    """The mean log of a year's damages if all sections had this value, and its slope by the parameters.

    A mean of the damages themselves would be ruled by pipes that do not exist, such as new cast iron.
    """
    model, size, nudge = fit.model, len(sections), 1e-4
    age = np.full(size, value if name == "age" else fit.typical.age, dtype=np.float64)
    if name != "age":
        sections = replace(sections, **{name: np.full(size, value)})
    nudged = replace(model, parameters=model.parameters + nudge * (np.arange(model.design.size) == PACE))
    rate, nudged_rate = (each.expected(sections, age, age + 1.0) for each in (model, nudged))
    share = sections.length / sections.length.sum()
    by_pace = (share * np.log(nudged_rate / rate) / nudge) @ model.design.group_rows()[
        model.design.group(sections)
    ]
    return float(share @ np.log(rate)), share @ model.design.level_rows(sections) + by_pace
