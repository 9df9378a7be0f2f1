"""A command's time on ten sections while ``serve`` runs, beside the release. Nearly all is its start."""

import tempfile
from contextlib import ExitStack
from pathlib import Path
from statistics import median

from benchmarks.importing import write_files
from benchmarks.report import print_targets
from benchmarks.sides import against, both_sides

ROUNDS = 9


def main() -> None:
    with both_sides() as sides, tempfile.TemporaryDirectory() as name, ExitStack() as stack:
        folder, network = Path(name), ("--network", "small")
        write_files(folder, 10)
        commands = {
            "add_user, which changes nothing": ("add_user", "someone", "--role", "crew"),
            "import_sections, the same file again": ("import_sections", folder / "sections.csv", *network),
            "set_network, which wakes a worker": ("set_network", "small", "--currency", "RUB"),
            "assess": ("assess", *network),
        }
        for side in sides:
            side.command("set_network", "small")
            for kind in ("sections", "damages"):
                side.command(f"import_{kind}", folder / f"{kind}.csv", *network)
            stack.enter_context(side.serving())
        rows = []
        for what, command in commands.items():
            turns = [[side.command(*command).seconds for side in sides] for _ in range(1 + ROUNDS)][1:]
            rows.append(against(what, *map(median, zip(*turns, strict=True)), 2))
    print_targets(*rows)


if __name__ == "__main__":
    main()
