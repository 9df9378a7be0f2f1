import json
from dataclasses import asdict
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from decision_support.studies.management.printing import table_lines
from decision_support.studies.reports.report import Heading, Table
from network.common.figures import number, percent
from reliability.lifetimes.published_correction import CENSORING_MEAN, RATES, SIZES, Rerun, rerun
from reliability.lifetimes.rate_simulation import SAMPLES


class Command(BaseCommand):
    help = "Rerun the simulation behind the small-sample correction, beside its published variances."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--censoring",
            type=float,
            default=CENSORING_MEAN,
            metavar="TIME",
            help="its mean; %(default)s by default",
        )
        parser.add_argument("--seed", type=int, default=0)
        parser.add_argument("--json", action="store_true", help="print the figures as JSON")

    def handle(self, *args: Any, censoring: float, seed: int, **options: Any) -> None:
        if not 0 < censoring < 1e6 or seed < 0:
            raise CommandError("--censoring must lie between 0 and a million, and --seed cannot be negative.")
        reruns = []
        for size in SIZES:
            if (found := rerun(size, censoring, seed)) is None:
                raise CommandError(f"Censoring at {censoring:g} leaves too few failures among {size} units.")
            reruns.append(found)
        if options["json"]:
            self.stdout.write(
                json.dumps({"censoring": censoring, "seed": seed, "sizes": [*map(asdict, reruns)]})
            )
            return
        self.stdout.write(
            f"Simulated: rates from {RATES[0]:g} to {RATES[1]:g}, censoring around {censoring:g}, "
            f"seed {seed}. "
            f"Each refit uses {SAMPLES:,} samples and is scored on as many others."
        )
        for table in _tables(reruns):
            self.stdout.write("\n".join(["", *table_lines(table)]))


def _tables(reruns: list[Rerun]) -> list[Table]:
    def figures(*titles: str) -> list[Heading]:
        return [
            Heading(title, lambda value: "refused" if value is None else number(value, 3)) for title in titles
        ]

    size = Heading("N", number)
    return [
        Table(
            "Variance of the rate's relative error",
            [size, *figures("published before", "published after", "rerun before", "rerun after")],
            [(row.size, row.published_before, row.published_after, row.before, row.after) for row in reruns],
        ),
        Table(
            "Mean squared relative error with the coefficients as printed",
            [size, *figures("uncorrected", "corrected"), Heading("negative rates", percent)],
            [
                (r.size, r.plain_squared_error, r.printed_row_squared_error, r.printed_row_negative)
                for r in reruns
            ],
        ),
    ]
