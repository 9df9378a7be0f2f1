"""A whole recompute, database to database, at two sizes. Each has its own process, to measure memory."""

import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import django
import psutil
from django.db.models import F

from benchmarks.large_network import set_up_django, store_network
from benchmarks.report import print_targets

SMALL, LARGE, REPEATS = 10_000, 100_000, 3


def measure(name: str) -> tuple[float, float]:
    """The median seconds of several runs, which also clear away old ones, and the peak megabytes."""
    django.setup()
    from decision_support.assessment.recomputing import GRACE, up_to_date_run
    from network.pipes.models import Network

    network, seconds = Network.objects.get(name=name), []
    for _ in range(2 + REPEATS):
        Network.objects.filter(pk=network.pk).update(name=name)  # makes it stale
        network.runs.update(computed_at=F("computed_at") - GRACE)
        started = time.perf_counter()
        up_to_date_run(network)
        seconds.append(time.perf_counter() - started)
    return sorted(seconds[2:])[REPEATS // 2], _peak_megabytes()


def _peak_megabytes() -> float:
    status = Path("/proc/self/status")
    if not status.exists():
        return psutil.Process().memory_info().rss / 2**20
    return (
        next(int(line.split()[1]) for line in status.read_text().splitlines() if line.startswith("VmHWM"))
        / 1024
    )


def main() -> None:
    set_up_django()
    measured = {}
    for size in (SMALL, LARGE):
        network = store_network(f"simulated-{size}", size)
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            measured[size] = process.submit(measure, network.name).result()
        print(f"{size:,} simulated sections, {network.damages.count():,} damages: {measured[size][0]:.1f} s")
    (seconds, megabytes), ratio = measured[LARGE], measured[LARGE][0] / measured[SMALL][0]
    print_targets(
        ("a recompute of 100,000 sections", f"{seconds:.1f} s", "under 20 s", seconds < 20),
        ("its process's peak memory", f"{megabytes:.0f} MB", "under 1 GB", megabytes < 1000),
        ("time for ten times the data", f"{ratio:.1f}×", "at most 12×", ratio <= 12),
    )


if __name__ == "__main__":
    main()
