"""Placing damages by their points on simulated streets, and taking missing years from like sections.

The town is a grid of blocks 80 to 200 m long. One street in five has a second main 6 m from the first.
A point's error is normal, and the stated figure is its root mean square distance from the true place.
With the argument `speed`, only the time is measured.
"""

import csv
import io
import sys
import time
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyproj

from benchmarks.kitchener_data import data_folder
from benchmarks.large_network import set_up_django
from benchmarks.report import print_targets

SECTIONS, DAMAGES, JUDGED = 100_000, 100_000, 10_000
ERRORS = (5, 15, 30)
SIZES = (100, 150, 200, 300, 500)
CRS = "EPSG:32637"
MAINS = data_folder() / "kitchener" / "mains.csv"


@dataclass(frozen=True)
class Town:
    ends: Any  # by section, end and axis, in metres
    diameters: Any


def simulate_town(draw: np.random.Generator) -> Town:
    side = int((SECTIONS / 2.4) ** 0.5) + 3
    east, north = (start + np.cumsum(draw.uniform(80, 200, side)) for start in (480_000, 6_180_000))
    corners = np.stack(np.meshgrid(east, north), axis=-1)
    ends = []
    for first, second, aside in (
        (corners[:, :-1], corners[:, 1:], (0, 6)),
        (corners[:-1], corners[1:], (6, 0)),
    ):
        streets = np.stack([first, second], axis=2).reshape(-1, 2, 2)
        ends += [streets, streets[draw.random(len(streets)) < 0.2] + aside]
    return Town(np.concatenate(ends)[:SECTIONS], draw.choice(SIZES, SECTIONS))


def as_csv(columns: dict[str, Any]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([columns, *zip(*columns.values(), strict=True)])
    return text.getvalue().encode()


def simulate_log(town: Town, count: int, error: float, draw: np.random.Generator) -> dict[str, Any]:
    lengths = np.hypot(*(town.ends[:, 1] - town.ends[:, 0]).T)
    true = draw.choice(SECTIONS, count, p=lengths / lengths.sum())
    start, end = town.ends[true, 0], town.ends[true, 1]
    points = start + draw.random((count, 1)) * (end - start) + draw.normal(0, error / 2**0.5, (count, 2))
    days = np.datetime64("2005-01-01") + draw.integers(0, 7000, count)
    x, y = points.round(2).T
    return {
        "code": range(count),
        "date": days,
        "section": true,
        "x": x,
        "y": y,
        "diameter": town.diameters[true],
    }


def planned(kind: str, network: Any, log: dict[str, Any], *names: str) -> tuple[Any, float]:
    """The plan for those columns, and the processor time that it took."""
    from network.importing.kinds import record_kinds
    from network.importing.options import ReadOptions
    from network.importing.planning import plan_import
    from network.importing.storing import one_import_at_a_time
    from network.importing.tables import open_table

    content, options, records = (
        as_csv({name: log[name] for name in names}),
        ReadOptions(crs=CRS),
        record_kinds()[kind],
    )
    started = time.process_time()
    with one_import_at_a_time(network):
        plan = plan_import(records, open_table(content, records.fields, options), network, options)
    return plan, time.process_time() - started


def store_town(town: Town) -> Any:
    from network.history.bulk import add_records
    from network.pipes.models import Network, Section

    network = Network.objects.create(name="simulated-streets", simulated=True)
    degrees = np.stack(pyproj.Transformer.from_crs(CRS, 4326, always_xy=True).transform(*town.ends.T)).T
    lengths = np.hypot(*(town.ends[:, 1] - town.ends[:, 0]).T)
    rows = zip(degrees.round(7).tolist(), lengths.round(1).tolist(), town.diameters.tolist(), strict=True)
    same = {"network_id": network.pk, "commissioned": 1980}
    sections = [
        {
            "code": str(code),
            "geometry": {"type": "LineString", "coordinates": line},
            "length": length,
            "diameter": size,
        }
        for code, (line, length, size) in enumerate(rows)
    ]
    add_records(Section, [same | section for section in sections])
    return network


def judge(network: Any, log: dict[str, Any], *names: str) -> str:
    plan, _seconds = planned("damages", network, log, "code", "date", "x", "y", *names)
    sections = plan.referenced["section"]
    found = [entry.values for entry in plan.added]
    right = np.array(
        [int(sections[one["section"]].code) == log["section"][int(one["code"])] for one in found]
    )
    doubtful = np.array([one["doubtful"] for one in found])
    return (
        f"right {right.sum() / JUDGED:.1%}, wrong {(~right).sum() / JUDGED:.1%}, "
        f"not placed {1 - len(found) / JUDGED:.1%}; "
        f"doubtful {doubtful.sum() / JUDGED:.1%}, with {doubtful[~right].mean():.0%} of the wrong ones"
    )


def years_on_kitchener(draw: np.random.Generator) -> str:
    """A tenth of the mains lose their years. The file has streets and zones, but no lines or nodes."""
    from network.importing.like_sections import years_from_like

    with open(MAINS, encoding="utf-8-sig") as file:
        rows = [row for row in csv.DictReader(file) if row["INSTALLATION_DATE"]]
    names = {
        "street": "ROADSEGMENTID",
        "district": "PRESSURE_ZONE",
        "material": "MATERIAL",
        "diameter": "PIPE_SIZE",
    }
    mains = [
        {name: row[heading] for name, heading in names.items()}
        | {"commissioned": int(row["INSTALLATION_DATE"].split()[0][-4:])}
        for row in rows
    ]
    hidden = draw.random(len(mains)) < 0.1
    wanted, known = (
        [main for main, is_hidden in zip(mains, hidden, strict=True) if is_hidden == side]
        for side in (True, False)
    )
    true, usual = (
        np.array([main["commissioned"] for main in wanted]),
        np.median([main["commissioned"] for main in known]),
    )
    taken = np.array([year or usual for year in years_from_like(wanted, known)])
    errors = np.abs(taken - true).mean(), np.abs(usual - true).mean()
    return "off by {:.1f} years on average, against {:.1f} for the median year".format(*errors)


def print_accuracy(town: Town, network: Any, draw: np.random.Generator) -> None:
    for error in ERRORS:
        log = simulate_log(town, JUDGED, error, draw)
        print(f"{error} m, the point alone: {judge(network, log)}")
        print(f"{error} m, with the diameter: {judge(network, log, 'diameter')}", flush=True)
    if MAINS.exists():
        print(f"Years from like sections, on Kitchener: {years_on_kitchener(draw)}")


def main() -> None:
    set_up_django()
    draw = np.random.default_rng(1)
    town = simulate_town(draw)
    network = store_town(town)
    if "speed" not in sys.argv:
        print_accuracy(town, network, draw)
    log = simulate_log(town, DAMAGES, 5, np.random.default_rng(2))
    plain = planned("damages", network, log, "code", "date", "section")[1]
    placed = planned("damages", network, log, "code", "date", "x", "y", "diameter")[1]
    what = f"{DAMAGES:,} damages placed on {SECTIONS:,} sections, beyond the plain import's {plain:.1f} s"
    print_targets((what, f"{placed - plain:.1f} s", "under 10 s", placed - plain < 10))


if __name__ == "__main__":
    main()
