"""Which sections can share a job, and the rules for digging."""

from dataclasses import dataclass

import numpy as np

from reliability.arrays import Ints
from reliability.planning.choices import NONE


@dataclass(frozen=True)
class Layout:
    """Streets, nodes and routes are numbered from 0. NONE is a street or a node that is not known."""

    street: Ints
    ends: Ints  # sections by their two nodes
    route: Ints  # shared by a supply pipe and its return, which are replaced together

    @classmethod
    def apart(cls, count: int) -> "Layout":
        """Sections of which none is known to touch another."""
        return cls(np.full(count, NONE), np.full((count, 2), NONE), np.arange(count))


@dataclass(frozen=True)
class Digging:
    """What a scenario asks of its projects."""

    years_between: int = 5  # two digs in one street lie at least this far apart
    whole_streets: bool = False
    shortest: float = 0.0  # metres; a project with a pinned section may be shorter
    # A street and a plan year in which it is open anyway: road works, or a dig before the plan (below 0).
    opened: tuple[tuple[int, int], ...] = ()
