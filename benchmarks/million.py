"""A million simulated sections with five million damages: recomputing, pages, and the map in a browser."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from statistics import mean
from typing import Any

import django
import psutil

from benchmarks.large_network import set_up_django
from benchmarks.map_moves import look_around
from benchmarks.pages import page_rows, some_sections
from benchmarks.recompute import peak_megabytes, recompute, store
from benchmarks.report import print_targets
from benchmarks.served import p95, serving, signed_in

SMALL, LARGE = 100_000, 1_000_000
Row = tuple[str, str, str, bool]


def recomputing() -> list[Row]:
    """The large run is set against the small ones just before and after it, since the machine drifts."""
    sizes = [SMALL, SMALL, LARGE, LARGE, SMALL, SMALL, LARGE, SMALL, SMALL]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), django.setup) as process:
        seconds = list(process.map(recompute, sizes))
        megabytes = process.submit(peak_megabytes).result()
    print(
        "Runs:", ", ".join(f"{size:,} in {taken:.1f} s" for size, taken in zip(sizes, seconds, strict=True))
    )
    large, small = seconds[6], mean([*seconds[4:6], *seconds[7:]])
    figure = f"{large:.0f} s against {small:.1f} s: {large / small:.1f}×"
    return [
        ("a recompute of ten times the data", figure, "at most 11×", large / small <= 11),
        ("its process's peak memory", f"{megabytes:.0f} MB", "under 3 GB", megabytes < 3000),
    ]


def browsing(network: Any) -> list[Row]:
    with serving() as url:
        rows = page_rows(signed_in(url, "planner", "planner"), network, some_sections(network), 0.5)
        look = look_around(url, f"/networks/{network.pk}/map/", "planner")
        web = [x for x in psutil.Process().children(recursive=True) if "gunicorn" in " ".join(x.cmdline())]
        print(f"The largest web process holds {max(x.memory_info().rss for x in web) / 2**20:.0f} MB.")
    assert look.views == {"picture", "lines"}, look.views
    print(f"The map opens in {look.opening:.1f} s, and its script holds {look.megabytes:.0f} MB.")
    frames = f"{p95(look.frames) * 1000:.0f} ms; the longest {max(look.frames) * 1000:.0f}"
    wait = p95(look.waits)
    return [
        *rows,
        ("in Chromium, between frames, 95th percentile", frames, "under 34 ms", p95(look.frames) < 0.034),
        ("and from a move to its view", f"{wait * 1000:.0f} ms", "under 500 ms", wait < 0.5),
    ]


def main() -> None:
    set_up_django()
    from network.pipes.models import Network

    print("Damages:", *(f"{store(size):,}" for size in (SMALL, LARGE)))
    print_targets(*recomputing(), *browsing(Network.objects.get(name=str(LARGE))))


if __name__ == "__main__":
    main()
