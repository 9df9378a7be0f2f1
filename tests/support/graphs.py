"""Random networks, and their outages found the slow and obvious way."""

import numpy as np

from reliability.supply.layout import Layout


def layout_of(ends, valves=(), closed=(), sources=(0,), consumers=(), route=None):
    """A valve is (section, side), and ``closed`` are positions among them."""
    ends = np.array(ends, dtype=np.int64).reshape(-1, 2)
    return Layout(
        ends=ends,
        nodes=max([ends.max(initial=0), *sources, *consumers]) + 1,
        route=np.arange(len(ends)) if route is None else np.array(route),
        valve_ends=np.array([2 * section + side for section, side in valves], dtype=np.int64),
        valve_closed=np.isin(np.arange(len(valves)), closed),
        sources=np.array(sources, dtype=np.int64),
        consumers=np.array(consumers, dtype=np.int64),
        shut_alone=not len(valves),
    )


def random_layout(seed):
    """With loops, parallel sections, supply and return pairs, islands, several sources and closed valves."""
    rng = np.random.default_rng(seed)
    nodes = int(rng.integers(2, 16))
    ends = [[node, rng.integers(node)] for node in range(1, nodes) if rng.random() < 0.9]
    ends += rng.integers(nodes, size=(rng.integers(1, 6), 2)).tolist()
    route = list(range(len(ends)))
    for section in rng.permutation(len(ends))[: rng.integers(4)]:
        route.append(section if rng.random() < 0.5 else len(ends))
        ends.append(ends[section][:: rng.choice([1, -1])])
    share = rng.choice([0, 0.15, 0.3, 0.6])
    valves = [(section, side) for section in range(len(ends)) for side in (0, 1) if rng.random() < share]
    closed = np.flatnonzero(rng.random(len(valves)) < 0.15)
    order = rng.permutation(nodes).tolist()
    sources = int(rng.integers(1, 4))
    route.append(len(ends))
    return layout_of([*ends, [-1, 0]], valves, closed, order[:sources], order[sources:][:8], route)


def _reached(starts, links, shut=frozenset()):
    seen = set(starts) - shut
    while more := {b for pair in links for a, b in (pair, pair[::-1]) if a in seen} - seen - shut:
        seen |= more
    return seen


def brute_force(layout):
    """For each section in the graph: the sections of its segment, and the consumers that it cuts off."""
    pipes = {s: ("pipe", layout.route[s]) for s, ends in enumerate(layout.ends) if min(ends) >= 0}
    links = {(pipe, node) for section, pipe in pipes.items() for node in layout.ends[section].tolist()}
    at = [(pipes[end // 2], int(layout.ends.ravel()[end])) for end in layout.valve_ends]
    passable = links - {link for link, closed in zip(at, layout.valve_closed, strict=True) if closed}
    inside = set() if layout.shut_alone else links - set(at)
    before = _reached(layout.sources.tolist(), passable)
    answers = {}
    for section, pipe in pipes.items():
        segment = _reached([pipe], inside)
        lost = before - _reached(layout.sources.tolist(), passable, segment)
        answers[section] = (
            {other for other, its in pipes.items() if its in segment},
            {index for index, node in enumerate(layout.consumers.tolist()) if node in lost},
        )
    return answers
