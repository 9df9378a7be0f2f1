"""Importing simulated CSV files by command, undoing that, and deleting the network, beside the release.

With a number of sections as its argument, it imports that many into this checkout alone.
"""

import random
import sys
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

from benchmarks.large_network import settle
from benchmarks.report import print_targets
from benchmarks.sides import Cost, Side, against, both_sides, this_checkout

SECTIONS, DAMAGES_A_SECTION = 100_000, 5
NETWORK = "simulated-import"


def write_files(folder: Path, sections: int) -> None:
    draw = random.Random(1)
    with open(folder / "sections.csv", "w", encoding="cp1251") as out:
        out.write("Код;Адрес;Год ввода;Длина, м;Ду, мм;Прокладка\n")
        for number in range(sections):
            length = f"{draw.uniform(5, 500):.1f}".replace(".", ",")
            out.write(f"У-{number};Лесная, {number};{draw.randint(1960, 1999)};{length};200;надземная\n")
    with open(folder / "damages.csv", "w", encoding="cp1251") as out:
        out.write("Номер акта;Участок;Дата;Вид повреждения;Длина вставки, м\n")
        for number in range(sections * DAMAGES_A_SECTION):
            day = date(2000, 1, 1) + timedelta(draw.randrange(9000))
            insert = "2,5" if draw.random() < 0.1 else ""
            out.write(f"{number};У-{draw.randrange(sections)};{day:%d.%m.%Y};свищ;{insert}\n")


def counts() -> tuple[int, int]:
    from network.pipes.models import Damage, Section

    return Section.objects.count(), Damage.objects.count()


def delete_network() -> float:
    """As the job behind the page does."""
    from django.db import transaction

    from network.history.changes import change_set
    from network.history.deletion import delete_record
    from network.history.sql import expect_many_rows
    from network.pipes.models import Network

    started = time.perf_counter()
    with transaction.atomic(), change_set("page", None, "deletion"):
        expect_many_rows()
        delete_record(Network.objects.get())
    return time.perf_counter() - started


def undo_first(summary: str) -> float:
    from network.history.models import ChangeSet
    from network.history.undo import undo

    changes, started = ChangeSet.objects.filter(summary=summary).earliest("at"), time.perf_counter()
    undo(changes, None)
    return time.perf_counter() - started


def imported(side: Side, folder: Path) -> Cost:
    both = [
        side.command(f"import_{x}", folder / f"{x}.csv", "--network", NETWORK)
        for x in ("sections", "damages")
    ]
    print(f"{side.name}: sections {both[0].seconds:.1f} s, damages {both[1].seconds:.1f} s", end=", ")
    side.call(settle)
    cost = Cost(sum(x.seconds for x in both), max(x.megabytes for x in both))
    print(f"{cost.megabytes:.0f} MB", flush=True)
    return cost


def timed(side: Side, left: tuple[int, int], *call: object) -> float:
    seconds = side.call(*call)
    assert side.call(counts) == left, (side.name, call)
    side.call(settle)
    return seconds


def beside_the_release(folder: Path) -> None:
    whole = (SECTIONS, SECTIONS * DAMAGES_A_SECTION)
    steps = {
        "deleting the network": ((0, 0), delete_network),
        "undoing that": (whole, undo_first, "deletion"),
        "undoing the import of the damages": ((SECTIONS, 0), undo_first, "damages.csv"),
        "and that of the sections": ((0, 0), undo_first, "sections.csv"),
    }
    with both_sides() as sides:
        for side in sides:
            side.command("set_network", NETWORK)
        first, again = ([imported(side, folder) for side in sides] for _ in range(2))
        taken = {name: [timed(side, *step) for side in sides] for name, step in steps.items()}
    megabytes = max(first[1].megabytes, again[1].megabytes)
    print_targets(
        against("importing both files", *(cost.seconds for cost in first), 3),
        against("the same files again", *(cost.seconds for cost in again), 3),
        *(against(name, *seconds, 2) for name, seconds in taken.items()),
        ("an import's peak memory", f"{megabytes:.0f} MB", "under 1 GB", megabytes < 1000),
    )


def alone(folder: Path, sections: int) -> None:
    with this_checkout() as side:
        side.command("set_network", NETWORK)
        for _ in range(2):
            imported(side, folder)
        assert side.call(counts) == (sections, sections * DAMAGES_A_SECTION)


def main() -> None:
    sections = int(sys.argv[1]) if sys.argv[1:] else SECTIONS
    with tempfile.TemporaryDirectory() as name:
        write_files(Path(name), sections)
        alone(Path(name), sections) if sys.argv[1:] else beside_the_release(Path(name))


if __name__ == "__main__":
    main()
