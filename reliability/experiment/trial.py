"""How far T0 from a cut record lies from the full record's, by each way of estimating it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from reliability.arrays import Flags, Floats
from reliability.costs import HORIZON
from reliability.curves import Curves
from reliability.estimators.comparison import acceptable
from reliability.experiment.cuts import CUTS, FEWEST_OWN, cut_curves
from reliability.groups import Group
from reliability.published import PublishedFit

SIMILARITIES = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1.0)
MOST_TRIED = 300  # of more donors, an even sample is cut; all of them still lend

# T0 of pipes of one group, from their lengths and all-damage curves; infinite with no wear-out.
OptimalAges = Callable[[Group, Floats, Curves], Floats]


@dataclass(frozen=True)
class Errors:
    """Donors lie along the last axis, and cuts along the one before. NaN where a cut was not tried."""

    relative: Floats  # of T0, at most 1, so that one wild estimate does not decide a mean
    accepted: Floats  # 1 where T0 is within the paper's tolerance, else 0

    @property
    def mean(self) -> Floats:
        return mean_of_known(self.relative)

    @property
    def share_accepted(self) -> Floats:
        return mean_of_known(self.accepted)


@dataclass(frozen=True)
class Trial:
    similarities: Floats
    tried: Flags  # cuts by donors; a donor with no wear-out has no T0 to compare with, and no column
    own: Errors
    group: Errors
    similar: list[Errors]  # by Δ
    matched: Floats  # by Δ and cut: the share that found a similar donor


def try_on_donors(fit: PublishedFit, optimal_ages: OptimalAges) -> Trial | None:
    """None where no donor wears out."""
    similarities = np.unique([*SIMILARITIES, fit.settings.similarity])
    total = sum(len(donors.ids) for donors in fit.donors.values())
    step, passed, found = -(-total // MOST_TRIED), 0, []
    for key, donors in sorted(fit.donors.items()):
        tried = np.arange(-passed % step, len(donors.ids), step)
        passed += len(donors.ids)
        if not len(tried):
            continue
        diameter, kind = key.split("/", 1)
        group = Group(int(diameter), kind)
        wider, lend = fit.averages.typical(group), key in fit.averages.donors
        cut = cut_curves(donors, tried, similarities, wider, fit.settings.residual, lend=lend)
        length = donors.observed.length[tried]
        ages = [optimal_ages(group, length, curves) for curves in (cut.full, cut.group, cut.own, cut.similar)]
        found.append((*ages, cut.matched, cut.shortened))
    if not any(np.isfinite(columns[0]).any() for columns in found):
        return None
    joined = [np.concatenate(parts, axis=-1) for parts in zip(*found, strict=True)]
    full, by_group, own, similar, matched, shortened = (one[..., np.isfinite(joined[0])] for one in joined)
    with_a_point = shortened & (CUTS[:, None] > 0)
    return Trial(
        similarities=similarities,
        tried=shortened,
        own=_errors(own, full, shortened & (CUTS[:, None] >= FEWEST_OWN)),
        group=_errors(by_group, full, shortened),
        similar=[_errors(ages, full, with_a_point) for ages in similar],
        matched=mean_of_known(np.where(with_a_point, matched, np.nan)),
    )


def _errors(ages: Floats, full: Floats, tried: Flags) -> Errors:
    relative = np.minimum(np.abs(np.minimum(ages, HORIZON) - full) / full, 1.0)
    return Errors(np.where(tried, relative, np.nan), np.where(tried, acceptable(ages, full), np.nan))


def mean_of_known(values: Floats) -> Floats:
    """Along the last axis; NaN where none is known."""
    known = np.isfinite(values).sum(axis=-1)
    return np.where(known > 0, np.nansum(values, axis=-1) / np.maximum(known, 1), np.nan)
