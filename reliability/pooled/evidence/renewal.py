"""Pipe that an insert renewed is new pipe: the rest of the section ages on, and is that much shorter."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from reliability.arrays import Flags, Floats, Ints, rows_of, so_far
from reliability.history import History

# However much is recorded as renewed, so much stays old. Supply and return add up in the records, and a
# section that goes on breaking must still be able to show it.
LEAST_OLD = 0.05
BUNCH, BUNCH_CHANCE = 3, 0.05


@dataclass(frozen=True)
class Renewals:
    """One entry for each insert, by section and the earliest first."""

    section: Ints
    year: Ints
    share: Floats  # of the section's length that it made new
    took_a_bunch: Flags
    taken_out: Flags  # for each damage of the history: it was one of such a bunch

    @classmethod
    def of(cls, history: History) -> "Renewals":
        inserts = history.inserts
        order = np.lexsort((inserts.length, inserts.year, inserts.section))
        order = order[inserts.length[order] > 0]
        section, year = inserts.section[order], inserts.year[order]
        whole = history.sections.length[section]
        part = np.minimum(inserts.length[order] / whole, 1.0)
        position = np.nan if inserts.position is None else inserts.position[order]
        start = np.clip(position / whole, 0.0, 1.0 - part)

        # One without a position falls on old and on renewed pipe alike.
        placed = np.isfinite(start)
        covered = so_far(_fresh(section, start, part), section)
        missed = np.exp(so_far(np.where(placed, 0.0, np.log1p(-part * (1.0 - 1e-9))), section))
        old = np.maximum((1.0 - covered) * missed, LEAST_OLD)
        before = np.where(np.diff(section, prepend=-1) == 0, np.roll(old, 1), 1.0)
        return cls(section, year, before - old, *_bunches(history, section, year, start, part))


def _fresh(section: Ints, start: Floats, part: Floats) -> Floats:
    """What each placed insert covered that no earlier one had."""
    placed = np.flatnonzero(np.isfinite(start))
    earlier, own = (placed[each] for each in rows_of(section[placed], section[placed]))
    end = start + part
    shared = np.maximum(np.minimum(end[earlier], end[own]) - np.maximum(start[earlier], start[own]), 0.0)
    overlap = np.bincount(own, shared * (earlier < own), len(section))
    return np.where(np.isfinite(start), np.maximum(part - overlap, 0.0), 0.0)


def _bunches(history: History, section: Ints, year: Ints, start: Floats, part: Floats) -> tuple[Flags, Flags]:
    """The inserts that cut out more damages than chance would put in any such stretch, and those damages.

    Other damages stay in the record though an insert mended them: they tell of the pipe on both sides.
    """
    damages = history.damages
    taken_out = np.zeros(len(damages.year), dtype=bool)
    if damages.position is None:
        return np.zeros(len(section), dtype=bool), taken_out
    located, placed = np.flatnonzero(np.isfinite(damages.position)), np.flatnonzero(np.isfinite(start))
    rows, which = rows_of(damages.section[located], section[placed])
    damage, insert = located[rows], placed[which]
    offset = damages.position[damage] / history.sections.length[section[insert]] - start[insert]
    earlier = damages.year[damage] <= year[insert]
    inside = earlier & (offset >= -1e-9) & (offset <= part[insert] + 1e-9)
    total, within = (np.bincount(insert[each], minlength=len(section)) for each in (earlier, inside))
    bunch = (within >= BUNCH) & (special.bdtrc(within - 1, total, part) < BUNCH_CHANCE)
    taken_out[damage[inside & bunch[insert]]] = True
    return bunch, taken_out
