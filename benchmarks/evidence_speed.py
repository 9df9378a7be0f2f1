"""A whole recompute with ten attributes and a survey of every second section, against one without."""

import argparse
import json
import time
from statistics import median
from typing import Any

import numpy as np
import psutil
from django.db import connection

from benchmarks.evidence_networks import useless_columns
from benchmarks.known_networks import LAST_YEAR, simulate
from benchmarks.large_network import set_up_django, store_network
from benchmarks.report import print_targets


def add_evidence(network: Any, size: int) -> None:
    """Four of the attributes and all the surveys tell of the true rates, which is the slower to fit."""
    from network.pipes.models import Diagnostic

    known, random = simulate(size, seed=1, per_km=18.5), np.random.default_rng(0)
    age, ids = known.history.age, list(network.sections.values_list("pk", flat=True))
    z = np.log(known.curves.cumulative(25.0) / known.usual / known.history.sections.length * 1000)
    first, second, third, fourth = z + random.normal(0.0, 2.0, (4, size))
    columns = useless_columns(size, 1) | {
        "ground": np.where(first > 0, "wet", "dry"),
        "insulation": np.where(second > 0, "wool", "foam"),
        "current": third.round(2),
        "cover": fourth.round(2),
    }
    rows = [
        json.dumps({name: value for name, value in zip(columns, row, strict=True) if value not in ("", None)})
        for row in zip(*(np.where(each == each, each, None) for each in columns.values()), strict=True)
    ]
    found = random.poisson(5 * known.curves.between(np.maximum(age - 4, 0), np.maximum(age - 3, 0)))
    Diagnostic.objects.bulk_create(
        (
            Diagnostic(
                network=network,
                section_id=pk,
                date=f"{LAST_YEAR - 3}-01-15",
                method="in_line",
                anomalies_reported=count,
                anomalies_confirmed=count,
            )
            for pk, count in zip(ids[::2], found[::2].tolist(), strict=True)
        ),
        batch_size=5000,
    )
    with connection.cursor() as cursor:
        cursor.execute(
            "UPDATE pipes_section SET attributes = new.attributes::jsonb"
            " FROM unnest(%s, %s) AS new(id, attributes) WHERE pipes_section.id = new.id",
            [ids, rows],
        )
        cursor.execute("VACUUM ANALYZE")


def recompute(network: Any) -> float:
    """Processor seconds, of this process and of its PostgreSQL server process."""
    from decision_support.assessment.recomputing import up_to_date_run

    type(network).objects.filter(pk=network.pk).update(name=network.name)  # makes it stale
    server = psutil.Process(connection.connection.get_backend_pid())
    before = time.process_time() + sum(server.cpu_times()[:2])
    up_to_date_run(network)
    return time.process_time() + sum(server.cpu_times()[:2]) - before


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("size", nargs="?", type=int, default=100_000, help="sections")
    parser.add_argument("rounds", nargs="?", type=int, default=3)
    size, rounds = vars(parser.parse_args()).values()
    set_up_django()
    bare, rich = (store_network(name, size) for name in ("bare", "rich"))
    add_evidence(rich, size)
    without, with_it = np.array([[recompute(bare), recompute(rich)] for _ in range(rounds)]).T
    ratio = median(with_it / without)
    name = f"{size:,} simulated sections: {median(with_it):.1f} s against {median(without):.1f} s"
    print_targets((name, f"{ratio:.2f} times", "at most 1.5", ratio <= 1.5))


if __name__ == "__main__":
    main()
