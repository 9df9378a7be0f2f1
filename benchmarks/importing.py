"""Importing simulated CSV files of 100,000 sections and 500,000 damages by command, history included."""

import random
import resource
import subprocess
import sys
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

from benchmarks.large_network import set_up_django
from benchmarks.report import print_targets

SECTIONS, DAMAGES, SAVED_SINGLY = 100_000, 500_000, 500
NETWORK = "simulated-import"


def write_files(folder: Path) -> None:
    draw = random.Random(1)
    with open(folder / "sections.csv", "w", encoding="cp1251") as out:
        out.write("Код;Адрес;Год ввода;Длина, м;Ду, мм;Прокладка\n")
        for number in range(SECTIONS):
            length = f"{draw.uniform(5, 500):.1f}".replace(".", ",")
            out.write(f"У-{number};Лесная, {number};{draw.randint(1960, 1999)};{length};200;надземная\n")
    with open(folder / "damages.csv", "w", encoding="cp1251") as out:
        out.write("Номер акта;Участок;Дата;Вид повреждения;Длина вставки, м\n")
        for number in range(DAMAGES):
            day = date(2000, 1, 1) + timedelta(draw.randrange(9000))
            insert = "2,5" if draw.random() < 0.1 else ""
            out.write(f"{number};У-{draw.randrange(SECTIONS)};{day:%d.%m.%Y};свищ;{insert}\n")


def seconds_to_import(kind: str, folder: Path) -> float:
    command = [
        sys.executable,
        "manage.py",
        f"import_{kind}",
        str(folder / f"{kind}.csv"),
        "--network",
        NETWORK,
    ]
    started = time.perf_counter()
    subprocess.run(command, check=True, stderr=subprocess.DEVNULL)
    return time.perf_counter() - started


def seconds_to_save_one() -> float:
    """The plain way: validate and save each record, in one transaction."""
    from django.db import transaction

    from network.pipes.models import Damage, Section

    section = Section.objects.filter(network__name=NETWORK)[0]
    started = time.perf_counter()
    with transaction.atomic():
        for _ in range(SAVED_SINGLY):
            damage = Damage(network_id=section.network_id, section=section, date=date(2020, 1, 1))
            damage.full_clean()
            damage.save()
    return (time.perf_counter() - started) / SAVED_SINGLY


def main() -> None:
    set_up_django()
    from network.pipes.models import Network

    Network.objects.create(name=NETWORK, simulated=True)
    with tempfile.TemporaryDirectory() as name:
        write_files(Path(name))
        sections, damages, again = (
            seconds_to_import(kind, Path(name)) for kind in ("sections", "damages", "damages")
        )
    megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (
        2**20 if sys.platform == "darwin" else 1024
    )
    ratio = seconds_to_save_one() * DAMAGES / damages
    print_targets(
        (f"{SECTIONS:,} sections", f"{sections:.0f} s", "under 30 s", sections < 30),
        (f"{DAMAGES:,} damages", f"{damages:.0f} s", "under 120 s", damages < 120),
        ("the same damages again", f"{again:.0f} s", "under 60 s", again < 60),
        ("peak memory", f"{megabytes:.0f} MB", "under 1 GB", megabytes < 1000),
        ("against saving damages one by one", f"{ratio:.0f}×", "at least 10×", ratio >= 10),
    )


if __name__ == "__main__":
    main()
