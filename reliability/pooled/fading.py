"""Whether a network's old records should weigh less than its recent ones.

Where a bad spot gets mended, or soil and load change, an old damage says less than a new one. Where
they do not, fading only throws evidence away. So each network's own record decides.
"""

import numpy as np
from scipy import special

from reliability.arrays import Floats, Ints
from reliability.history import Sections
from reliability.pooled.design import pace_nodes
from reliability.pooled.exposure import Record, exposure, growth
from reliability.pooled.model import FEW_NODES, Model, beliefs

FADING = 0.05  # a year; the weight halves in 14 years
RECENT_FADING = 0.2  # a year; a mean of about five years, so that one hard winter does not decide
RECENT_DOUBT = 50.0  # with this many recent damages, half of a change in level is believed
MOST_YEARS = 30
MOST_DAMAGED, MOST_UNDAMAGED = 2000, 1000  # sections to try it on; more would add time and no certainty


def choose_fading(model: Model, sections: Sections, record: Record) -> float:
    """Forecast each past year from the years before it, with and without fading.

    The answer is FADING times the probability that fading is the better of the two, so it moves
    smoothly as damages are added, and is slight until there is evidence for it.
    """
    level = model.level(sections)
    chosen, stands_for = _sample(record, level)
    start, end = record.start[chosen], record.end[chosen]
    years = int(np.clip((np.ceil(end - start) + record.lag[chosen]).max(), 1, MOST_YEARS))

    column = np.full(len(level), -1)
    column[chosen] = np.arange(len(chosen))
    kept = (column[record.damage_section] >= 0) & (record.years_ago < years)
    counts = np.zeros((years, len(chosen)))
    np.add.at(counts, (years - 1 - record.years_ago[kept], column[record.damage_section[kept]]), 1.0)

    (c, tilt), group = model.paces(FEW_NODES), model.design.group(sections.take(chosen))
    edges = np.clip(record.last_age[chosen] - np.arange(years, -1, -1.0)[:, None], start, end)
    ages, place = np.unique(edges, return_inverse=True)
    grown = tilt * growth(0.0, ages[:, None, None], c)
    expected = level[chosen] * np.diff(
        grown[place.reshape(edges.shape), group].transpose(0, 2, 1).copy(), axis=0
    )
    gain = _forecast_score(counts, expected, model.k, FADING) - _forecast_score(
        counts, expected, model.k, 0.0
    )
    return FADING * float(special.expit(stands_for @ gain - 1.0))


def recent_level(model: Model, sections: Sections, record: Record, factor: Floats) -> float:
    """The damages of the last few years, over what the sections' own curves put in those years.

    A network also changes with the calendar: pressure, water treatment, climate, diligence in
    recording. The forecast starts from where it has got to, and does not extend the trend.

    A replaced pipe's last years are its worst, because they had it replaced. The posterior mean allows
    for that; sharing out each pipe's own total over its years would not.
    """
    lately = exposure(record, model.design.group(sections), model.paces(FEW_NODES)[0], RECENT_FADING)
    found = beliefs(model, sections, record, factor, FEW_NODES)
    expected = sum((belief.mean_level * lately[belief.rows]).sum() for belief in found)
    return float((RECENT_DOUBT + record.faded_count(RECENT_FADING).sum()) / (RECENT_DOUBT + expected))


def _sample(record: Record, level: Floats) -> tuple[Ints, Floats]:
    """An even sample that does not depend on the order of rows, and how many sections each stands for."""
    order = np.lexsort((record.lag, record.faded_count(FADING), level, record.end))
    damaged = record.count[order] > 0
    chosen, stands_for = [], []
    for members, most in (order[damaged], MOST_DAMAGED), (order[~damaged], MOST_UNDAMAGED):
        taken = members[np.linspace(0, len(members) - 1, min(len(members), most)).round().astype(np.int64)]
        chosen.append(taken)
        stands_for.append(np.full(len(taken), len(members) / max(len(taken), 1)))
    return np.concatenate(chosen), np.concatenate(stands_for) / stands_for[0][0]


def _forecast_score(counts: Floats, expected: Floats, k: float, fading: float) -> Floats:
    """Each section's log probability of its counts, years by sections, each year given the earlier ones."""
    prior = np.log(pace_nodes(FEW_NODES)[1])[:, None]
    seen, exposed, timing = (
        np.zeros(counts.shape[1]),
        np.zeros(expected.shape[1:]),
        np.zeros(expected.shape[1:]),
    )
    score, kept = np.zeros(counts.shape[1]), np.exp(-fading)

    def log_evidence() -> Floats:
        joint = prior + timing - (k + seen) * np.log(k + exposed)
        peak = joint.max(axis=0)
        return special.gammaln(k + seen) + peak + np.log(np.exp(joint - peak).sum(axis=0))

    if not fading:  # each year then starts from where the last one ended
        score -= log_evidence()
        seen, exposed = counts.sum(axis=0), expected.sum(axis=0)
        timing = _timing(counts, expected).sum(axis=0)
        return score + log_evidence()
    for count, mean, own in zip(counts, expected, _timing(counts, expected), strict=True):
        score -= log_evidence()
        seen, exposed, timing = seen + count, exposed + mean, timing + own
        score += log_evidence()
        seen, exposed, timing = kept * seen, kept * exposed, kept * timing
    return score


def _timing(counts: Floats, expected: Floats) -> Floats:
    """Each count times the log of what was expected; years by values of c by sections."""
    timing, (year, section) = np.zeros(expected.shape), np.nonzero(counts)
    timing[year, :, section] = counts[year, section, None] * np.log(expected[year, :, section] + 1e-300)
    return timing
