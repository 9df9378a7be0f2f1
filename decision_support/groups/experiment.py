"""The experiment on a run's donors, as its page shows it."""

from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

import numpy as np
from django.utils.translation import gettext as _

from decision_support import charts
from decision_support.assessment.assumptions import Assumptions
from decision_support.assessment.fits import stored_fits
from decision_support.assessment.models import Run
from decision_support.groups.pricing import GroupPricing
from reliability.experiment.cuts import CUTS
from reliability.experiment.suggestion import FEWEST_DONORS, suggest_settings
from reliability.experiment.trial import Errors, Trial, try_on_donors
from reliability.published import PublishedSettings


@dataclass(frozen=True)
class CutRow:
    points: int
    donors: int
    ways: list[tuple[float, float]]  # own, similar and group: the mean error, and the share accepted

    @property
    def thin(self) -> bool:
        return self.donors < FEWEST_DONORS


@dataclass(frozen=True)
class Experiment:
    present: PublishedSettings
    donors: int
    trial: Trial | None
    suggested: PublishedSettings | None

    @property
    def similarity(self) -> float:
        """The Δ at which the ways are compared."""
        return (self.suggested or self.present).similarity

    @property
    def tried(self) -> int:
        return self.trial.tried.shape[1] if self.trial else 0

    @property
    def own_never_enough(self) -> bool:
        """No cut that was judged earned a section its own curve."""
        judged = [row.points for row in self.rows if not row.thin]
        return self.suggested is not None and self.suggested.own_points > max(judged)

    @property
    def ways(self) -> dict[str, Errors]:
        if not (trial := self.trial):
            return {}
        similar = trial.similar[trial.similarities.tolist().index(self.similarity)]
        return {_("Own record"): trial.own, _("Similar sections"): similar, _("Group average"): trial.group}

    @property
    def rows(self) -> list[CutRow]:
        counts = self.trial.tried.sum(axis=1).tolist() if self.trial else []
        ways = [list(zip(way.mean, way.share_accepted, strict=True)) for way in self.ways.values()]
        return [CutRow(cut, count, [way[cut] for way in ways]) for cut, count in enumerate(counts) if count]

    @property
    def by_similarity(self) -> list[tuple[float, list[tuple[float, float]]]]:
        """For each Δ and each cut from 1: the mean error, and the share that found a similar donor."""
        if not (trial := self.trial):
            return []
        cuts = [row.points for row in self.rows[1:]]
        return [
            (float(similarity), list(zip(errors.mean[cuts], matched[cuts], strict=True)))
            for similarity, errors, matched in zip(
                trial.similarities, trial.similar, trial.matched, strict=True
            )
        ]

    @property
    def chart(self) -> charts.Figure:
        traces = [
            {
                "x": CUTS,
                "y": np.round(100 * errors.mean, 1),
                "name": name,
                "mode": "lines+markers",
                "marker": {"symbol": symbol, "size": 9},
                "hovertemplate": "%{x}: %{y}%<extra></extra>",
            }
            for (name, errors), symbol in zip(self.ways.items(), ("circle", "square", "diamond"), strict=True)
        ]
        return charts.figure(
            traces,
            charts.axis(_("Points left in the record"), dtick=1),
            charts.axis(_("Mean error of T₀, per cent"), rangemode="tozero"),
        )


def experiment_of(run: Run) -> Experiment | None:
    """None where the run had not enough data."""
    return _experiment(run, run.computed_at)


@lru_cache(maxsize=4)
def _experiment(run: Run, computed_at: datetime) -> Experiment | None:
    if not (fits := stored_fits(run)):
        return None
    fit = fits.published
    trial = try_on_donors(fit, GroupPricing(fit, Assumptions.from_json(run.assumptions)).optimal_ages)
    donors = sum(len(of_group.ids) for of_group in fit.donors.values())
    return Experiment(fit.settings, donors, trial, suggest_settings(trial, fit.settings) if trial else None)
