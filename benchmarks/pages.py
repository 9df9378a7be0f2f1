"""How fast pages answer with 100,000 simulated sections, and how soon a saved damage shows on its card."""

import random
import re
import time
from collections.abc import Callable
from typing import Any

from benchmarks.large_network import set_up_django, store_network
from benchmarks.report import print_targets
from benchmarks.served import damage_form, fetch, p95, save_damage, seconds_for, serving, signed_in
from tests.support.worker import wait_for

SECTIONS, REQUESTS, SAVES = 100_000, 100, 20
LIST_QUERIES = [
    "",
    "page=2",
    "page=1500",
    "q=street+17",
    "advised=now",
    "advised=soon&district=District+3",
    "laying=ductless&diameter_from=300",
    "sort=-gain",
    "sort=section",
    "sort=advised_year&page=40",
]


def timings(visitor: Any, path: Callable[[int], str]) -> list[float]:
    for index in range(10):  # each web process loads its modules and the stored fits once
        fetch(visitor, path(index))
    return [seconds_for(fetch, visitor, path(index)) for index in range(REQUESTS)]


def save_and_watch(visitor: Any, network: Any, section_id: int) -> tuple[float, float]:
    """Seconds until the card shows the damage, charts included, and until the list's stored row does."""
    from decision_support.assessment.status import current_run

    def stored_damages() -> int:
        return current_run(network).results.get(section_id=section_id).damages

    def summary() -> str:
        page = fetch(visitor, f"/sections/{section_id}/card/summary/")
        return re.sub(r"\s+", " ", page[page.index("What drives the estimate") :])

    form, shown, stored = damage_form(visitor, section_id), summary(), stored_damages()
    started = time.perf_counter()
    save_damage(visitor, section_id, form, f"act {section_id}")
    wait_for(lambda: summary() != shown, "the card")
    fetch(visitor, f"/sections/{section_id}/card/evidence/")
    card = time.perf_counter() - started
    wait_for(lambda: stored_damages() > stored, "the worker")
    return card, time.perf_counter() - started


def main() -> None:
    set_up_django()
    from decision_support.assessment.recomputing import up_to_date_run

    network = store_network("simulated", SECTIONS)
    run = up_to_date_run(network)
    ids = random.Random(1).sample(list(run.results.values_list("section_id", flat=True)), REQUESTS)
    pages: dict[str, Callable[[int], str]] = {
        "list, in ten views": lambda i: f"/networks/{network.pk}/list/?{LIST_QUERIES[i % len(LIST_QUERIES)]}",
        "card": lambda i: f"/sections/{ids[i]}/",
        "card's charts": lambda i: f"/sections/{ids[i]}/card/evidence/",
        "card's estimators": lambda i: f"/sections/{ids[i]}/card/parameters/",
        "dashboard": lambda i: f"/networks/{network.pk}/dashboard/",
    }
    with serving() as url:
        visitor = signed_in(url, "planner", "planner")
        slow = {name: p95(timings(visitor, path)) for name, path in pages.items()}
        # All but the first save meet the network's refit, which the one before has set off.
        saves = [save_and_watch(visitor, network, section_id) for section_id in ids[:SAVES]]
    card, stored = (max(seconds) for seconds in zip(*saves, strict=True))
    print_targets(
        *(
            (f"{name}, 95th percentile", f"{s * 1000:.0f} ms", "under 300 ms", s < 0.3)
            for name, s in slow.items()
        ),
        (f"a saved damage to its card, worst of {SAVES}", f"{card:.2f} s", "under 2 s", card < 2),
        ("and to its stored result", f"{stored:.2f} s", "under 2 s", stored < 2),
    )


if __name__ == "__main__":
    main()
