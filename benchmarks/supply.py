"""Outages and reliability from arrays: against WNTR on Net6, and on simulated networks of two sizes.

Times are processor times, the least of several turns.
"""

import csv
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import wntr

from benchmarks.kitchener_data import data_folder
from benchmarks.report import print_targets
from reliability.arrays import Floats, Ints
from reliability.supply import consumers
from reliability.supply.layout import Layout
from reliability.supply.outages import Outages, find_outages
from reliability.supply.placing import valve_places

SMALL, LARGE, TURNS = 10_000, 100_000, 7
Row = tuple[str, str, str, bool]


def seconds(work: Callable[[], Any]) -> float:
    started = time.process_time()
    work()
    return time.process_time() - started


def outages_of(parts: dict[str, Any]) -> tuple[Outages, Ints, Floats, Floats]:
    """A layout keeps what it has worked out, so each turn makes its own."""
    outages = find_outages(Layout(**{name: x for name, x in parts.items() if name != "load"}))
    return outages, outages.segment, outages.cut(parts["load"]), outages.cut(np.ones(len(parts["load"])))


def reliability_of(parts: dict[str, Any]) -> consumers.Supply:
    size, constants = len(parts["ends"]), consumers.Constants()
    age, diameter = np.linspace(0, 40, size), np.linspace(800, 100, size)
    rate = consumers.normative_rate(age, np.full(size, 80.0), np.zeros(size, dtype=bool), constants)
    hours = consumers.hours_to_restore(diameter, constants)
    return consumers.supply_of(outages_of(parts)[0], rate, hours, consumers.Climate(-30, -5, 5200), constants)


def simulated(shape: str, size: int) -> dict[str, Any]:
    """A third of the ends have a valve, but none in the chain, whose tree is thus the deepest."""
    random, nodes = np.random.default_rng(1), np.arange(1, size + 1)
    feeder = {
        "chain": nodes - 1,
        "star": nodes * 0,
        "town": np.maximum(nodes - random.integers(1, 60, size), 0),
    }
    ends = np.column_stack([feeder[shape], nodes])
    if shape == "town":
        ends[-size // 20 :, 0] = near = random.integers(size - size // 20 - 100, size=size // 20)
        ends[-size // 20 :, 1] = near + random.integers(1, 100, len(near))
    valves = np.flatnonzero(random.random(2 * size) < (0 if shape == "chain" else 1 / 3))
    return {
        "ends": ends,
        "nodes": size + 1,
        "route": np.arange(size),
        "valve_ends": valves,
        "valve_closed": random.random(len(valves)) < 0.005,
        "sources": np.arange(0, size, size // 5 if shape == "town" else size),
        "consumers": nodes[::2],
        "shut_alone": not len(valves),
        "load": random.random(size // 2),
    }


def against_wntr() -> list[Row]:
    def table(name: str) -> list[dict[str, str]]:
        with (data_folder() / "topology" / "net6" / f"{name}.csv").open(encoding="utf-8") as file:
            return list(csv.DictReader(file))

    sections, nodes, valves, answers = map(table, ("sections", "nodes", "valves", "outages"))

    def ours() -> tuple[Outages, Ints, Floats, Floats]:
        """From the codes, as WNTR starts from them."""
        number: dict[str, int] = {}
        ends = [
            [number.setdefault(row[x], len(number)) for x in ("start_node", "end_node")] for row in sections
        ]
        place = {row["code"]: index for index, row in enumerate(sections)}
        sides = [2 * (at := place[x["section"]]) + (ends[at][0] != number[x["node"]]) for x in valves]
        loaded = [row for row in nodes if row["kind"] == "consumer"]
        return outages_of(
            {
                "ends": np.array(ends),
                "nodes": len(number),
                "route": np.arange(len(ends)),
                "valve_ends": np.array(sides),
                "valve_closed": np.array([row["status"] == "closed" for row in valves]),
                "sources": np.array([number[row["code"]] for row in nodes if row["kind"] == "source"]),
                "consumers": np.array([number[row["code"]] for row in loaded]),
                "shut_alone": False,
                "load": np.array([float(row["load"]) for row in loaded]),
            }
        )

    graph = wntr.network.WaterNetworkModel("Net6").to_graph()
    layer = pd.DataFrame({"link": [x["section"] for x in valves], "node": [x["node"] for x in valves]})
    theirs: list[Any] = []
    rival = min(seconds(lambda: theirs.append(wntr.metrics.valve_segments(graph, layer))) for _ in range(2))
    own = min(seconds(ours) for _ in range(TURNS))
    _, segment, load, count = ours()
    labels = theirs[0][1][[row["code"] for row in sections]].tolist()
    same = len(set(zip(labels, segment, strict=True))) == len(set(labels)) == segment.max()
    expected = np.array([[row["load_cut"], row["consumers_cut"]] for row in answers], dtype=np.float64)
    wrong = int((np.abs(np.column_stack([load, count]) - expected) > 1e-6).any(axis=1).sum())
    figure = f"{rival / own:.0f} times ({own * 1000:.1f} ms, {rival:.2f} s)"
    return [
        ("Net6: faster than valve_segments", figure, "50", rival / own >= 50),
        ("Net6: the same segments as WNTR", str(same), "True", same),
        ("Net6: sections unlike brute force", str(wrong), "0", not wrong),
    ]


def at_scale(shape: str) -> list[Row]:
    small, large = simulated(shape, SMALL), simulated(shape, LARGE)
    turns = [[seconds(partial(outages_of, parts)) for parts in (small, large)] for _ in range(TURNS)]
    few, many = np.min(turns, axis=0)
    reliability = min(seconds(partial(reliability_of, large)) for _ in range(2))
    places = seconds(partial(valve_places, outages_of(large)[0], large["load"], np.ones(LARGE)))
    return [
        (f"{shape}: outages of {LARGE:,} sections", f"{many:.2f} s", "5 s", many < 5),
        (f"{shape}: with every consumer's reliability", f"{reliability:.2f} s", "10 s", reliability < 10),
        (f"{shape}: every place for a valve", f"{places:.2f} s", "", True),
        (f"{shape}: against {SMALL:,} sections", f"{many / few:.1f} times", "12", many / few <= 12),
    ]


def main() -> None:
    print_targets(*against_wntr(), *(row for shape in ("town", "chain", "star") for row in at_scale(shape)))


if __name__ == "__main__":
    main()
