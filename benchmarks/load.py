"""Thirty people read and enter damages, on loopback, while 100,000 simulated sections are recomputed."""

import random
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from benchmarks.large_network import set_up_django, store_network
from benchmarks.report import print_targets
from benchmarks.served import damage_form, fetch, p95, save_damage, seconds_for, serving, signed_in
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


def main() -> None:
    set_up_django()
    from decision_support.assessment.recomputing import up_to_date_run
    from decision_support.assessment.status import status_of

    network, shift = store_network("simulated", SECTIONS), Shift()
    first = up_to_date_run(network)
    ids = list(first.results.values_list("section_id", flat=True))
    with serving() as url:
        visitors = [signed_in(url, f"crew-{person}", "crew") for person in range(PEOPLE)]
        with ThreadPoolExecutor(PEOPLE) as people:
            for done in [
                people.submit(work, *person, network.pk, ids, shift) for person in enumerate(visitors)
            ]:
                done.result()
        catching_up = seconds_for(wait_for, lambda: not status_of(network).stale, "the results")
    last = status_of(network).run
    lost = len(set(shift.saved) - set(network.damages.exclude(code="").values_list("code", flat=True)))
    uncounted = first.damages + len(shift.saved) - last.damages
    for name, seconds in (("reads", shift.reads), ("saves", shift.writes)):
        print(
            f"{len(seconds)} {name}: median {np.median(seconds):.2f} s, 95th percentile {p95(seconds):.2f} s"
        )
    print(f"{last.pk - first.pk} refits; the last ended {catching_up:.0f} s after the people stopped")
    print(*sorted(set(shift.errors)), sep="\n", end="")
    print_targets(
        ("errors", str(len(shift.errors)), "none", not shift.errors),
        ("acknowledged damages that are not stored", str(lost), "none", not lost),
        ("those missing from the last run", str(uncounted), "none", not uncounted),
    )


if __name__ == "__main__":
    main()
