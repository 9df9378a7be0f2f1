"""What one more valve would save, for every end of every section at once.

A valve helps only where it splits its segment in two. While one part is shut the other keeps its supply
if it has a feed of its own, and so does every branch that hangs on the segment and touches that part.
On a search tree of the segment one part is a subtree, so all of this is sums over subtrees.
"""

from dataclasses import dataclass

import numpy as np

from reliability.arrays import Floats, Ints
from reliability.supply.graphs import Search, Tree, search
from reliability.supply.joining import NOWHERE
from reliability.supply.outages import Outages

_ROUNDING = 1e-9  # of the segment's own loss; differences of sums leave that much


@dataclass(frozen=True)
class Places:
    """The most useful first."""

    end: Ints  # 2 · section + side
    saved: Floats  # load × hours a year
    segment: Ints

    def best_of_each_segment(self) -> "Places":
        """Two valves in one segment save much the same load, so their savings do not add up."""
        first = np.sort(np.unique(self.segment, return_index=True)[1])
        return Places(self.end[first], self.saved[first], self.segment[first])


def valve_places(outages: Outages, load: Floats, downtime: Floats) -> Places:
    """``load`` is each consumer's, and ``downtime`` each section's hours a year under repair."""
    layout, links = outages.layout, outages.layout.links
    pipe, node = links.pipe[~links.valved], links.node[~links.valved]
    inner = _search_segments(outages, pipe, node)
    tree, met = inner.tree, inner.met

    def spread(vertices: Ints, values: Floats) -> Floats:
        return np.bincount(met[vertices], values, len(met)).astype(np.float64)

    feeds, contacts, branches = _borders(outages)
    branch_load = outages.found.tree.below(outages.gathered(outages.consumer_place, load))
    touching, within = _branch_loads(tree, met[contacts], branches, branch_load)
    own = spread(layout.consumers, load)
    hours = spread(layout.nodes + layout.route, downtime)
    fed = spread(feeds, np.ones(len(feeds)))
    sums = tree.below(np.column_stack([fed, hours, own + touching, own + within]))

    lower = np.maximum(met[pipe], met[node])
    splits = (inner.low[lower] == lower) & (tree.parent[lower] == np.minimum(met[pipe], met[node]))
    tops = np.flatnonzero(tree.parent == 0)
    top = tops[np.searchsorted(tops, lower, side="right") - 1]
    part, rest = sums[lower].T, (sums[top] - sums[lower]).T
    saved = (part[0] > 0) * rest[1] * part[2] + (rest[0] > 0) * part[1] * rest[3]

    useful = np.flatnonzero(splits & (saved > _ROUNDING * sums[top, 1] * sums[top, 3]))
    useful = useful[np.argsort(-saved[useful], kind="stable")]
    end = links.end[~links.valved][useful]
    return Places(end, saved[useful], outages.segment[end // 2])


def _search_segments(outages: Outages, pipe: Ints, node: Ints) -> Search:
    """All the segments' insides, as the subtrees of one made-up root."""
    root = outages.layout.vertices
    entries = np.unique(outages.segment_of_vertex, return_index=True)[1]
    a, b = np.concatenate([pipe, entries]), np.concatenate([node, np.full(len(entries), root)])
    return search(root + 1, a, b, root)


def _borders(outages: Outages) -> tuple[Ints, Ints, Ints]:
    """The vertices at which segments are fed; those at which a dependent branch hangs; and that branch."""
    links, place = outages.layout.links, outages.place
    between = ~links.closed & (place[links.pipe] != place[links.node]) & (place[links.pipe] != NOWHERE)
    pipe, node = links.pipe[between], links.node[between]
    upper, lower = np.where(place[pipe] < place[node], [pipe, node], [node, pipe])
    branch = outages.block[place[lower]]
    hangs = outages.found.tree.parent[branch] == place[upper]
    return np.concatenate([outages.layout.sources, lower, upper[~hangs]]), upper[hangs], branch[hangs]


def _branch_loads(tree: Tree, contacts: Ints, branches: Ints, load: Floats) -> tuple[Floats, Floats]:
    """Values whose sums over a subtree are the load of the branches that touch it, and that touch only it."""
    order = np.lexsort((contacts, branches))
    contacts, branches, size = contacts[order], branches[order], len(tree.parent)
    again = np.flatnonzero(branches[1:] == branches[:-1])
    twice = tree.common_ancestor(contacts[again], contacts[again + 1])
    touching = np.bincount(contacts, load[branches], size) - np.bincount(twice, load[branches[again]], size)
    distinct, first, count = np.unique(branches, return_index=True, return_counts=True)
    whole = tree.common_ancestor(contacts[first], contacts[first + count - 1])
    return touching.astype(np.float64), np.bincount(whole, load[distinct], size).astype(np.float64)
