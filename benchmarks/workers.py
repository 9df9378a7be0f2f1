"""One worker against two, on four simulated networks: the same results, and a share of the work each."""

import time
from contextlib import ExitStack
from typing import Any

import psutil

from benchmarks.large_network import set_up_django, store_network
from benchmarks.report import print_targets
from tests.support.worker import running_worker, wait_for

NETWORKS, SECTIONS = 4, 25_000


def recompute(networks: list[Any]) -> None:
    from decision_support.assessment.status import status_of

    for network in networks:
        network.save()
    wait_for(lambda: time.sleep(0.2) or not any(status_of(network).stale for network in networks), "the runs")


def measure(networks: list[Any], count: int) -> tuple[float, list[float], list[Any]]:
    """Seconds, each worker's share of the processor time, and every stored figure."""
    from decision_support.assessment.status import current_run
    from decision_support.priorities.export import stored_rows

    with ExitStack() as stack:
        workers = [psutil.Process(stack.enter_context(running_worker()).pid) for _ in range(count)]
        recompute(networks)  # also waits out their start
        before, started = [worker.cpu_times().user for worker in workers], time.perf_counter()
        recompute(networks)
        seconds = time.perf_counter() - started
        used = [worker.cpu_times().user - earlier for worker, earlier in zip(workers, before, strict=True)]
    results = [list(stored_rows(current_run(network).results.order_by("rank"))) for network in networks]
    return seconds, [part / sum(used) for part in used], results


def main() -> None:
    set_up_django()
    networks = [store_network(f"simulated-{index}", SECTIONS + index) for index in range(NETWORKS)]
    (alone, _, expected), (together, shares, results) = measure(networks, 1), measure(networks, 2)
    print(f"One worker: {alone:.1f} s. Two: {together:.1f} s, which is {alone / together:.1f} times as fast.")
    print_targets(
        (
            "two workers' results",
            "equal" if results == expected else "differ",
            "equal to one's",
            results == expected,
        ),
        ("the smaller share of the work", f"{min(shares):.0%}", "at least 20%", min(shares) >= 0.2),
    )


if __name__ == "__main__":
    main()
