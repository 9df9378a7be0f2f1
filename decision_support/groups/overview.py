"""A run's groups, each with its records, its curve and the optimal age of a usual section."""

import math
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

import numpy as np
from django.urls import reverse
from django.utils.translation import gettext as _

from decision_support.assessment.appraisal import lives_in
from decision_support.assessment.assumptions import Assumptions
from decision_support.assessment.fits import stored_fits
from decision_support.assessment.models import Run, Step
from decision_support.groups.pricing import GroupPricing
from network.pipes.models import Laying
from reliability.curves import Curves
from reliability.group_records import GroupRecord, group_records
from reliability.groups import Group
from reliability.published.averages import Average
from reliability.successors import as_laid


@dataclass(frozen=True)
class GroupSummary:
    network_id: int
    by_material: bool
    record: GroupRecord
    average: Average  # what a section with too few damages of its own gets
    in_service: int
    kilometres: float
    usual_length: float
    optimal_age: float | None  # of a section of the usual length; None: no wear-out
    donor_ids: list[int]
    anomalous_ids: list[int]

    @property
    def name(self) -> str:
        return group_name(self.record.group, self.by_material)

    @property
    def url(self) -> str:
        return group_url(self.network_id, self.record.group)

    @property
    def rate(self) -> float | None:
        """Damages a kilometre and year."""
        return 1000 * self.record.damages / self.record.metre_years if self.record.metre_years else None

    @property
    def source(self) -> str:
        return str(Step(self.average.step).label)


def group_name(group: Group, by_material: bool) -> str:
    size = _("%(diameter)s mm") % {"diameter": group.diameter} if group.diameter else _("Unknown diameter")
    material, laying = _("unknown material"), _("unknown laying")
    if by_material:
        return f"{size}, {group.kind or material}"
    return f"{size}, {Laying(group.kind).label.lower() if group.kind else laying}"


def group_url(network_id: int, group: Group) -> str:
    return reverse("groups:group", args=[network_id, group.diameter], query={"kind": group.kind})


def groups_of(run: Run) -> list[GroupSummary]:
    """Empty where the run had not enough data."""
    return _summaries(run, run.computed_at)


@lru_cache(maxsize=4)
def _summaries(run: Run, computed_at: datetime) -> list[GroupSummary]:
    """The time is part of the key because a restored database may reuse a run's id."""
    if not (fits := stored_fits(run)):
        return []
    fit, lives = fits.published, lives_in(run)
    history = as_laid(lives.history, fit.successors).all_lives()
    pricing = GroupPricing(fit, Assumptions.from_json(run.assumptions))
    summaries = []
    for record in group_records(history, fit):
        average, donors = fit.averages.published(record.group), fit.donors.get(record.group.key)
        lengths = history.sections.length[record.members]
        present = lengths[record.members < len(lives.section_ids)]
        usual = np.median(lengths, keepdims=True)
        curve = Curves(np.array([average.b]), np.array([average.c])).scaled(usual)
        best = pricing.optimal_ages(record.group, usual, curve).item()
        summaries.append(
            GroupSummary(
                network_id=run.network_id,
                by_material=history.by_material,
                record=record,
                average=average,
                in_service=len(present),
                kilometres=float(present.sum()) / 1000,
                usual_length=usual.item(),
                optimal_age=best if math.isfinite(best) else None,
                donor_ids=donors.ids.tolist() if donors else [],
                anomalous_ids=np.asarray(history.place)[record.inserts.anomalous].tolist(),
            )
        )
    return summaries
