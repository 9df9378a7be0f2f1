import json
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError, CommandParser

from decision_support.backtest.reading import Reading
from decision_support.backtest.running import run_backtest
from decision_support.backtest.years import check_years
from network.common.figures import number, percent
from network.jobs.registry import JobFailed
from network.pipes.current import named_network


class Command(BaseCommand):
    help = "Fit on the years up to a cut, and score each method and source of evidence on later damages."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--network", required=True, metavar="NAME")
        for flag, meaning in (
            ("--train-to", "the last year that the fits may see"),
            ("--test-to", "the last year scored"),
        ):
            parser.add_argument(flag, required=True, type=int, metavar="YEAR", help=meaning)
        parser.add_argument("--json", action="store_true", help="print every figure as JSON")

    def handle(self, *args: Any, train_to: int, test_to: int, **options: Any) -> None:
        network = named_network(options["network"])
        try:
            check_years(network, train_to, test_to)
            result = run_backtest(network, train_to, test_to)
        except ValidationError as error:
            causes = (
                f"--{field.replace('_', '-')}: {texts[0]}" for field, texts in error.message_dict.items()
            )
            raise CommandError(" ".join(causes)) from error
        except JobFailed as error:
            raise CommandError(str(error)) from error

        reading = Reading(result)
        for warning in reading.warnings:
            self.stderr.write(warning)
        if options["json"]:
            self.stdout.write(json.dumps(result, allow_nan=False))
            return
        if network.simulated:
            self.stdout.write("Simulated data.")
        self.stdout.write(f"{reading.decision}\n{reading.verdict}\n{reading.totals}\n\n")
        line = "{:<24}{:>12}{:>7}{:>10}{:>7}".format
        self.stdout.write(line("ranking", "in top 10%", "area", "forecast", "error"))
        for row in reading.rows:
            self.stdout.write(
                line(
                    row.name, percent(row.top_share, 1), number(row.area, 1), row.forecast_text, row.error
                ).rstrip()
            )
        if reading.sources:
            line = "{:<40}{:>12}{:>7}{:>9}  {}".format
            self.stdout.write("\n" + line("pooled method", "in top 10%", "area", "error", "").rstrip())
        for each in reading.sources:
            figures = percent(each.top_10_share, 1), number(each.area_of_100, 1), each.change
            self.stdout.write(line(each.name, *figures, each.verdict).rstrip())
