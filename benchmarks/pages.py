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


def timings(visitor: Any, path: Callable[[int], str]) -> tuple[list[float], list[float]]:
    """The first ten, in which a web process loads the run's fits and arrays, and a hundred more."""
    seconds = [seconds_for(fetch, visitor, path(index)) for index in (*range(10), *range(REQUESTS))]
    return seconds[:10], seconds[10:]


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


def map_view(network: Any, side: float, index: int, query: str) -> str:
    """A window somewhere on the network, from all of it down to a five-hundredth of its width."""
    chance = random.Random(index)
    width, height = side * 0.002, side * 0.001
    share = 2.0 ** -(index % 10)
    west, south = 60 + chance.random() * width * (1 - share), 55 + chance.random() * height * (1 - share)
    view = f"{west},{south},{west + share * width},{south + share * height}"
    return f"/networks/{network.pk}/map.json?view={view}&size=1300,760&{query}"


def page_rows(visitor: Any, network: Any, ids: list[int], limit: float) -> list[tuple[str, str, str, bool]]:
    side = network.sections.count() ** 0.5
    views = [map_view(network, side, i, "district=District+3" * (i % 3 == 0)) for i in range(REQUESTS)]
    pages: dict[str, Callable[[int], str]] = {
        "list, in ten views": lambda i: f"/networks/{network.pk}/list/?{LIST_QUERIES[i % len(LIST_QUERIES)]}",
        "card": lambda i: f"/sections/{ids[i]}/",
        "card's charts": lambda i: f"/sections/{ids[i]}/card/evidence/",
        "card's estimators": lambda i: f"/sections/{ids[i]}/card/parameters/",
        "dashboard": lambda i: f"/networks/{network.pk}/dashboard/",
        "map's page and extent": lambda i: f"/networks/{network.pk}/{('map/', 'map.json')[i % 2]}",
        "map's views, at ten scales": views.__getitem__,
    }
    rows = []
    for name, path in pages.items():
        first, later = timings(visitor, path)
        figure = f"{p95(later) * 1000:.0f} ms; at first up to {max(first) * 1000:.0f}"
        rows.append((f"{name}, 95th percentile", figure, f"under {limit * 1000:.0f} ms", p95(later) < limit))
    return rows


def some_sections(network: Any) -> list[int]:
    return random.Random(1).sample(list(network.sections.values_list("pk", flat=True)), REQUESTS)


def main() -> None:
    set_up_django()
    from decision_support.assessment.recomputing import up_to_date_run

    network = store_network("simulated", SECTIONS)
    up_to_date_run(network)
    ids = some_sections(network)
    with serving() as url:
        visitor = signed_in(url, "planner", "planner")
        rows = page_rows(visitor, network, ids, 0.3)
        # All but the first save meet the network's refit, which the one before has set off.
        saves = [save_and_watch(visitor, network, section_id) for section_id in ids[:SAVES]]
    card, stored = (max(seconds) for seconds in zip(*saves, strict=True))
    print_targets(
        *rows,
        (f"a saved damage to its card, worst of {SAVES}", f"{card:.2f} s", "under 2 s", card < 2),
        ("and to its stored result", f"{stored:.2f} s", "under 2 s", stored < 2),
    )


if __name__ == "__main__":
    main()
