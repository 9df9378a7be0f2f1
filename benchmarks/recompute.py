"""A whole recompute, database to database, at two sizes.

The sizes take turns, so that a machine whose speed drifts slows both alike. The runs have a process
of their own, so that its memory is theirs alone.
"""

import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import median

import django
import psutil
from django.db.models import F

from benchmarks.large_network import set_up_django, store_network
from benchmarks.report import print_targets

SMALL, LARGE = 10_000, 100_000
WARM_UP, ROUNDS = 2, 7  # from the third on, each run also clears away an old one


def recompute(size: int) -> float:
    from decision_support.assessment.recomputing import GRACE, up_to_date_run
    from network.pipes.models import Network

    network = Network.objects.get(name=str(size))
    Network.objects.filter(pk=network.pk).update(name=network.name)  # makes it stale
    network.runs.update(computed_at=F("computed_at") - GRACE)
    started = time.perf_counter()
    up_to_date_run(network)
    return time.perf_counter() - started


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
    damages = {size: store_network(str(size), size).damages.count() for size in (SMALL, LARGE)}
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), django.setup) as process:
        taken = list(process.map(recompute, [SMALL, LARGE] * (WARM_UP + ROUNDS)))[2 * WARM_UP :]
        megabytes = process.submit(_peak_megabytes).result()
    small, large = taken[::2], taken[1::2]
    for size, seconds in ((SMALL, small), (LARGE, large)):
        spread = f"{min(seconds):.2f} to {max(seconds):.2f} s"
        print(f"{size:,} simulated sections, {damages[size]:,} damages: {spread}")
    ratio = median(big / little for little, big in zip(small, large, strict=True))
    print_targets(
        (
            "a recompute of 100,000 sections, median",
            f"{median(large):.1f} s",
            "under 20 s",
            median(large) < 20,
        ),
        ("its process's peak memory", f"{megabytes:.0f} MB", "under 1 GB", megabytes < 1000),
        ("time for ten times the data, median", f"{ratio:.1f}×", "at most 12×", ratio <= 12),
    )


if __name__ == "__main__":
    main()
