"""Outages and reliability from the database, for one chain of 100,000 drawn sections.

Times are the processor times of Python and of its PostgreSQL backend together.
"""

import time

import psutil
from django.db import connection

from benchmarks.large_network import set_up_django, store_network
from benchmarks.report import print_targets

SIZE = 100_000


def clock() -> float:
    with connection.cursor() as cursor:
        cursor.execute("SET max_parallel_workers_per_gather = 0; SELECT pg_backend_pid()")
        backend = psutil.Process(cursor.fetchone()[0]).cpu_times()
    return time.process_time() + backend.user + backend.system


def main() -> None:
    set_up_django()
    from decision_support.assessment.recomputing import up_to_date_run
    from decision_support.supply.failures import Failures
    from decision_support.supply.graph import graph_of
    from decision_support.supply.models import Rates, SupplySettings
    from decision_support.supply.reading import read_graph
    from network.topology.models import Node, Valve

    network = store_network("chain", SIZE)
    nodes = [Node(network=network, code=f"TK-{n}", kind="consumer", load=1) for n in range(2, SIZE + 1, 2)]
    Node.objects.bulk_create([Node(network=network, code="TK-0", kind="source"), *nodes], 5000)
    valved = list(network.sections.values_list("pk", "start_node"))[::3]
    Valve.objects.bulk_create(
        [Valve(network=network, code=x, section_id=pk, node=x) for pk, x in valved], 5000
    )
    settings = SupplySettings(network=network, design_temperature=-30, season_mean=-5, season_hours=5200)

    started = clock()
    largest = read_graph(network).losses.load.max()
    outages = clock() - started
    rows = [("outages, from the records", f"{outages:.1f} s", "5 s", outages < 5 and largest == len(nodes))]
    run = up_to_date_run(network)
    for rates in (Rates.NORMATIVE, Rates.FORECAST):
        started = clock()
        graph = read_graph(network) if rates == Rates.NORMATIVE else graph_of(run)
        assert graph
        failures = Failures.of(run, graph, settings, rates)
        failures.supply(failures.now)
        taken = clock() - started
        origin = "the records" if rates == Rates.NORMATIVE else "a stored run"
        rows.append((f"reliability by {rates} rates, from {origin}", f"{taken:.1f} s", "10 s", taken < 10))
    print_targets(*rows)


if __name__ == "__main__":
    main()
