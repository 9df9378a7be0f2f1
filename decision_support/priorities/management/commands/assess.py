import io
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from decision_support.assessment.appraisal import appraisal_of, lives_in
from decision_support.assessment.assumptions import Assumptions
from decision_support.assessment.fits import stored_fits
from decision_support.assessment.models import Method, Run
from decision_support.assessment.recomputing import up_to_date_run
from decision_support.assessment.results import result_columns, result_rows
from decision_support.assessment.status import status_of
from decision_support.priorities import export
from decision_support.priorities.table import in_order
from network.common.bounds import YEAR
from network.common.snapshot import snapshot
from network.common.spreadsheets import workbook, write_csv
from network.pipes.current import named_network


class Command(BaseCommand):
    help = "Write the replacement list, recomputing it first if the records have changed."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--network", required=True, metavar="NAME")
        parser.add_argument(
            "--method", choices=Method.values, help="for this output only; default: the network's"
        )
        parser.add_argument(
            "--first-year",
            type=int,
            metavar="YEAR",
            help="the earliest to advise; default: the year after the records",
        )
        parser.add_argument("--sort", choices=["rank", "priority"], default="rank", help="default: rank")
        parser.add_argument(
            "--out", type=Path, metavar="FILE", help=".csv or .xlsx; default: standard output"
        )

    def handle(self, *args: Any, network: str, method: str | None, out: Path | None, **options: Any) -> None:
        out = out and Path(out)
        if out and out.suffix.lower() not in (".csv", ".xlsx"):
            raise CommandError(f"--out {out}: the name must end in .csv or .xlsx.")
        run = up_to_date_run(named_network(network))
        method = method or run.method
        examples = status_of(run.network).example_prices
        self._warn(run, method, examples)
        first_year = self._first_year(run, options["first_year"])
        if (method, first_year) == (run.method, run.first_year):
            rows = export.stored_rows(in_order(run.results.all(), options["sort"]), run)
        else:
            rows = _rows_by(method, first_year, run, options["sort"])
        sheet = export.for_programs(rows, run.network)
        if out and out.suffix.lower() == ".xlsx":
            content = workbook([sheet, *export.grounds(run, method, examples, first_year)])
        else:
            write_csv(sheet, text := io.StringIO())
            if not out:
                self.stdout.write(text.getvalue(), ending="")
                return
            content = text.getvalue().encode()
            if (
                not content.isascii()
            ):  # Excel needs the mark to read Cyrillic; other programs are happier without.
                content = text.getvalue().encode("utf-8-sig")
        try:
            out.write_bytes(content)
        except OSError as error:
            raise CommandError(f"Cannot write {out}: {error.strerror}.") from error

    def _first_year(self, run: Run, asked: int | None) -> int:
        earliest = math.floor(run.as_of) + 1
        if asked is not None and not earliest <= asked <= YEAR.high:
            raise CommandError(
                f"--first-year {asked}: give a year from {earliest} to {YEAR.high}."
                f" The records cover all of {earliest - 1}."
            )
        if asked is None and run.year + 1 < run.advised_from:
            self.stderr.write(
                f"The advice starts in {run.year + 1}, the year after the records, which has passed."
                f" Add --first-year {run.advised_from} for the years that the pages show."
            )
        return asked or run.year + 1

    def _warn(self, run: Run, method: str, example_prices: bool) -> None:
        self.stderr.style_func = None
        self.stderr.write(
            f"{run.network.name}: {run.sections:,} sections in service, {run.damages:,} damages counted"
            f" in {run.observed_from}–{run.year}; the {method} method."
        )
        if left_out := run.network.sections.count() - run.sections:
            self.stderr.write(f"Sections left out, as laid after {run.year} or retired: {left_out:,}.")
        for name, damages in run.assumptions["rates_rest_on"].items():
            option = run.assumptions["options"][name]
            self.stderr.write(
                f"From the dates of {damages:,} damages, the {name} option misses"
                f" {option['miss_rupture']:.0%} of ruptures and {option['miss_pinhole']:.0%} of pinholes."
            )
        fits = stored_fits(run)
        if fits is None:
            self.stderr.write(
                "Warning: not enough data. No damage falls in the window, so nothing is estimated."
            )
        elif fits.pooled.prior_based:
            self.stderr.write("Warning: with so few damages, most estimates rest on assumptions.")
        if example_prices:
            self.stderr.write(
                "Warning: the prices are made-up examples. Enter your own under Prices and settings."
            )
        if status_of(run.network).lacks_job_price:
            self.stderr.write(
                "Warning: some prices have no fixed price of a job, so very short sections come too early."
            )


def _rows_by(method: str, first_year: int, run: Run, sort: str) -> Iterator[export.Row]:
    """The list by a method or a first year that the network does not store."""
    with snapshot():
        lives = lives_in(run)
        described = {
            row["pk"]: row
            for row in run.network.sections.values("pk", "code", "attributes", *export.SECTION_FIELDS)
        }
    appraisal = appraisal_of(run, lives, first_year)
    columns = result_columns(
        lives, Assumptions.from_json(run.assumptions), appraisal and appraisal.by(method)
    )
    for values in result_rows(columns, sort):
        row = dict(zip(columns, values, strict=True))
        section = described[row["section_id"]]
        yield row | section | {"section": section["code"]} | export.attribute_cells(section["attributes"])
