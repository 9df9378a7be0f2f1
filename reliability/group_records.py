"""What each group's pipes have on record, by age: the evidence behind its curve and its anomaly threshold."""

from dataclasses import dataclass

import numpy as np

from reliability.arrays import Flags, Floats, Ints
from reliability.groups import Group
from reliability.history import History
from reliability.points import series_points
from reliability.published import PublishedFit
from reliability.published.anomalies import anomalous_sections, insert_bins, insert_thresholds
from reliability.published.pools import running_totals
from reliability.published.similar import Observed


@dataclass(frozen=True)
class RunningTotal:
    """Damages of one metre up to each age that had one: the points of the regression."""

    age: Ints
    per_metre: Floats


@dataclass(frozen=True)
class InsertMatrix:
    """How many pipes had so much of their length relaid by inserts at each age. Only filled cells."""

    bin: Ints  # 0 is under a tenth of the length, 1 from a tenth, and so on
    age: Ints
    pipes: Ints
    threshold: float  # as a share of the length
    anomalous: Ints  # positions in the history


@dataclass(frozen=True)
class GroupRecord:
    group: Group
    members: Ints  # positions in the history
    damages: int
    metre_years: float
    of_all: RunningTotal
    of_donors: RunningTotal | None
    inserts: InsertMatrix


def group_records(history: History, fit: PublishedFit) -> list[GroupRecord]:
    sections, points = history.sections, series_points(history)
    grouping, inserts = fit.grouping(sections), points.insert_length
    seen = Observed(history.start_age, history.age, sections.length, points.damages)
    thresholds = insert_thresholds(inserts, sections.length, grouping)
    anomalous = anomalous_sections(inserts, sections.length, thresholds[grouping.index])
    cells = np.stack([insert_bins(inserts, sections.length), inserts.age])
    records = []
    for index, group in enumerate(grouping.groups):
        member: Flags = grouping.index == index
        own, donors = seen.of(member), fit.donors.get(group.key)
        (bins, ages), pipes = np.unique(cells[:, member[inserts.section]], axis=1, return_counts=True)
        records.append(
            GroupRecord(
                group=group,
                members=np.flatnonzero(member),
                damages=round(own.points.amount.sum()),
                metre_years=float(own.length @ (own.end - own.start)),
                of_all=_running_total(own),
                of_donors=_running_total(donors.observed) if donors else None,
                inserts=InsertMatrix(
                    bins, ages, pipes, float(thresholds[index]), np.flatnonzero(member & anomalous)
                ),
            )
        )
    return records


def _running_total(seen: Observed) -> RunningTotal:
    damages, metres = seen.by_age(np.zeros(len(seen), dtype=np.int64), 1, seen.last_age)
    if not (damages * metres).any():
        return RunningTotal(np.zeros(0, dtype=np.int64), np.zeros(0))
    (totals,), (fitted,) = running_totals(damages, metres)
    return RunningTotal(np.flatnonzero(fitted) + 1, totals[fitted])
