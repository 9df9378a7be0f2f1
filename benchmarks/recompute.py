"""A whole recompute of 100,000 simulated sections, database to database, beside the release.

The two take turns, so that a machine whose speed drifts slows both alike. The runs have a process
of their own, so that its memory is theirs alone.
"""

import time
from contextlib import ExitStack
from pathlib import Path
from statistics import median

import psutil

from benchmarks.large_network import store_network
from benchmarks.report import print_targets
from benchmarks.sides import against, both_sides

SECTIONS = 100_000
WARM_UP, ROUNDS = 2, 5  # from the third on, each run also clears away an old one


def store(size: int) -> int:
    return store_network(str(size), size).damages.count()


def recompute(size: int) -> float:
    from django.db.models import F

    from decision_support.assessment.recomputing import GRACE, up_to_date_run
    from network.pipes.models import Network

    network = Network.objects.get(name=str(size))
    Network.objects.filter(pk=network.pk).update(name=network.name)  # makes it stale
    network.runs.update(computed_at=F("computed_at") - GRACE)
    started = time.perf_counter()
    up_to_date_run(network)
    return time.perf_counter() - started


def peak_megabytes() -> float:
    status = Path("/proc/self/status")
    if not status.exists():
        return psutil.Process().memory_info().rss / 2**20
    [kilobytes] = (line.split()[1] for line in status.read_text().splitlines() if line.startswith("VmHWM"))
    return int(kilobytes) / 1024


def main() -> None:
    with both_sides() as sides, ExitStack() as stack:
        [damages] = {side.call(store, SECTIONS) for side in sides}
        calls = [stack.enter_context(side.process()) for side in sides]
        turns = [[call(recompute, SECTIONS) for call in calls] for _ in range(WARM_UP + ROUNDS)]
        megabytes = [call(peak_megabytes) for call in calls]
    for side, seconds, peak in zip(sides, zip(*turns, strict=True), megabytes, strict=True):
        print(f"{side.name}, {damages:,} damages: {', '.join(f'{x:.1f}' for x in seconds)} s; {peak:.0f} MB")
    print_targets(against("a recompute, median", *map(median, zip(*turns[WARM_UP:], strict=True)), 1))


if __name__ == "__main__":
    main()
