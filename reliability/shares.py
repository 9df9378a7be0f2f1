"""Ruptures, pinholes and inserts as shares of the all-damage curve, taken from a section's group."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from reliability.curves import Curves, SeriesCurves
from reliability.groups import NETWORK_KEY, Grouping, group_sections
from reliability.history import History, Sections
from reliability.points import SeriesPoints, series_points

ENOUGH_DAMAGES = 10  # with fewer, a group takes the shares of its laying or material, or the network's
ASSUMED_RUPTURE_SHARE = 0.5  # where no damage in the network has a kind


@dataclass(frozen=True)
class Shares:
    """Amounts for one damage, by pool. A pool with too few damages has no entry; the network always has."""

    by_material: bool
    ruptures: dict[str, float]
    inserts: dict[str, float]
    insert_length: dict[str, float]

    def series(self, damages: Curves, sections: Sections) -> SeriesCurves:
        """All five series of ``sections``. They share one ``c``."""
        grouping = group_sections(sections, self.by_material)
        ruptures, inserts, insert_length = (
            np.array([next(table[k] for k in g.widening_keys if k in table) for g in grouping.groups])[
                grouping.index
            ]
            for table in (self.ruptures, self.inserts, self.insert_length)
        )
        return SeriesCurves(damages, *map(damages.scaled, (ruptures, 1.0 - ruptures, inserts, insert_length)))

    def to_json(self) -> dict[str, Any]:
        """Plain data, to be stored inside a fit that carries the format's version."""
        return asdict(self)

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Shares":
        return cls(**stored)


def fit_shares(history: History) -> Shares:
    history = history.all_lives()
    grouping = group_sections(history.sections, history.by_material)
    return shares_of(series_points(history), grouping, history.by_material)


def shares_of(points: SeriesPoints, grouping: Grouping, by_material: bool) -> Shares:
    """``fit_shares`` for a caller that already has the points and the groups."""
    totals = [grouping.sums(series.total(len(grouping.index))) for series in vars(points).values()]
    shares = Shares(by_material, {NETWORK_KEY: ASSUMED_RUPTURE_SHARE}, {NETWORK_KEY: 0.0}, {NETWORK_KEY: 0.0})
    for key, row in grouping.pooled(np.column_stack(totals)).items():
        damages, ruptures, pinholes, inserts, metres = row.tolist()
        enough = 1 if key == NETWORK_KEY else ENOUGH_DAMAGES
        if ruptures + pinholes >= enough:
            shares.ruptures[key] = ruptures / (ruptures + pinholes)
        if damages >= enough:
            shares.inserts[key] = inserts / damages
            shares.insert_length[key] = metres / damages
    return shares
