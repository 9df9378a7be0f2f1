"""Thirty people read and enter damages while 100,000 simulated sections are refitted, beside the release."""

import random
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from benchmarks.large_network import settle, store_network
from benchmarks.report import print_targets
from benchmarks.served import damage_form, fetch, p95, save_damage, seconds_for
from benchmarks.sides import Side, against, both_sides
from tests.support.worker import wait_for

SECTIONS, PEOPLE, SECONDS = 100_000, 30, 60
PAUSE = (1.0, 4.0)  # seconds between a person's actions
SHARE_OF_WRITES = 0.3


@dataclass
class Shift:
    reads: list[float] = field(default_factory=list)
    writes: list[float] = field(default_factory=list)
    saved: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)


def work(person: int, visitor: Any, network_id: int, ids: list[int], shift: Shift) -> None:
    chance, end = random.Random(person), time.monotonic() + SECONDS
    while time.monotonic() < end:
        time.sleep(chance.uniform(*PAUSE))
        section = chance.choice(ids)
        pages = [
            f"/networks/{network_id}/list/?page={chance.randint(1, 20)}",
            f"/networks/{network_id}/dashboard/",
            f"/networks/{network_id}/find/?q=TK-{chance.randrange(SECTIONS)}",
            f"/sections/{section}/",
            f"/sections/{section}/card/evidence/",
        ]
        try:
            if chance.random() < SHARE_OF_WRITES:
                code, form = f"{person}-{time.monotonic_ns()}", damage_form(visitor, section)
                shift.writes.append(seconds_for(save_damage, visitor, section, form, code))
                shift.saved.append(code)
            else:
                shift.reads.append(seconds_for(fetch, visitor, chance.choice(pages)))
        except (OSError, RuntimeError) as error:
            shift.errors.append(str(error))


def prepare() -> tuple[int, list[int], int]:
    from decision_support.assessment.recomputing import up_to_date_run

    run = up_to_date_run(store_network("simulated", SECTIONS))
    return (
        run.network_id,
        list(run.results.order_by("section_id").values_list("section_id", flat=True)),
        run.damages,
    )


def outcome() -> tuple[int, int, set[str]] | None:
    """Once the results are up to date: the number of runs, the damages counted, and the act numbers."""
    from decision_support.assessment.status import status_of
    from network.pipes.models import Network

    status = status_of(network := Network.objects.get())
    if status.stale:
        return None
    return (
        status.run.pk,
        status.run.damages,
        set(network.damages.exclude(code="").values_list("code", flat=True)),
    )


def measure(side: Side) -> tuple[Shift, int, int]:
    """The shift, and how many acknowledged damages are not stored, and not counted."""
    (network_id, ids, before), shift = side.call(prepare), Shift()
    side.call(settle)
    with side.serving() as url, ThreadPoolExecutor(PEOPLE) as people:
        visitors = [side.signed_in(url, f"crew-{person}", "crew") for person in range(PEOPLE)]
        for done in [people.submit(work, *person, network_id, ids, shift) for person in enumerate(visitors)]:
            done.result()
        stopped = time.perf_counter()
        runs, counted, stored = wait_for(lambda: time.sleep(0.3) or side.call(outcome), "the results")
        late = time.perf_counter() - stopped
    side.call(settle)
    print(f"{side.name}: {runs - 1} refits; the last ended {late:.0f} s after the people stopped")
    for name, seconds in (("reads", shift.reads), ("saves", shift.writes)):
        print(f"  {len(seconds)} {name}: median {np.median(seconds):.2f} s, 95% {p95(seconds):.2f} s")
    print(*sorted(set(shift.errors)), sep="\n", end="")
    return shift, len(set(shift.saved) - stored), before + len(shift.saved) - counted


def main() -> None:
    with both_sides() as sides:
        (released, *_), (shift, lost, uncounted) = map(measure, sides)
    print_targets(
        against("reads, 95th percentile", p95(released.reads), p95(shift.reads), 3),
        ("errors", str(len(shift.errors)), "none", not shift.errors),
        ("acknowledged damages that are not stored", str(lost), "none", not lost),
        ("those missing from the last run", str(uncounted), "none", not uncounted),
    )


if __name__ == "__main__":
    main()
