"""The parts of a network that stand apart."""

import numpy as np

from reliability.arrays import Ints
from reliability.supply.graphs import components
from reliability.supply.outages import Outages


def islands(outages: Outages) -> list[Ints]:
    """The groups of joined sections that no source reaches, the largest first.

    Where no section is fed at all, the largest group is taken for the network itself.
    """
    layout, links = outages.layout, outages.layout.links
    apart = np.flatnonzero(layout.joined & ~outages.fed)
    if not len(apart):
        return []
    part = components(layout.vertices, links.pipe[~links.closed], links.node[~links.closed])
    part = part[layout.nodes + layout.route[apart]]
    order = np.argsort(part, kind="stable")
    groups = sorted(np.split(apart[order], np.flatnonzero(np.diff(part[order])) + 1), key=len, reverse=True)
    return groups if outages.fed.any() else groups[1:]
