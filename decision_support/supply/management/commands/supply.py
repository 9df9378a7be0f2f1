import io
import json
import math
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError, CommandParser

from decision_support.assessment.recomputing import up_to_date_run
from decision_support.supply.failures import Failures
from decision_support.supply.graph import graph_of
from decision_support.supply.models import BOUNDS, CLIMATE, Rates, SupplySettings
from decision_support.supply.sheets import plain, report
from decision_support.supply.standing import Standing, caveats
from network.common.spreadsheets import Column, Sheet, workbook, write_csv
from network.pipes.current import named_network
from network.pipes.models import Network

COLUMNS = ("consumer", "availability", "reliability", "within_norms")


def _flag(field: str) -> str:
    return "--" + field.replace("_", "-")


class Command(BaseCommand):
    help = "Write each consumer's availability and reliability of supply."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.epilog = "What is left out is taken from the network's supply settings. Nothing is stored."
        parser.add_argument("--network", required=True, metavar="NAME")
        parser.add_argument("--design-temperature", type=float, metavar="T", help="outside, °C")
        parser.add_argument(
            "--season-mean", type=float, metavar="T", help="the season's mean temperature, °C"
        )
        parser.add_argument("--season-hours", type=float, metavar="H", help="the season's length")
        parser.add_argument("--rates", choices=Rates.values, help="where the failure rates come from")
        parser.add_argument("--json", action="store_true", help="print JSON in place of CSV")
        parser.add_argument("--out", type=Path, metavar="FILE.xlsx", help="also write the whole workbook")

    def handle(self, *args: Any, rates: str | None, out: Path | None, **options: Any) -> None:
        network = named_network(options["network"])
        settings = _settings(network, options)
        if out and Path(out).suffix.lower() != ".xlsx":
            raise CommandError(f"--out {out}: the name must end in .xlsx.")
        run = up_to_date_run(network)
        graph = graph_of(run)
        if graph is None or not len(graph.consumer_ids):
            raise CommandError("The network has no consumers. Import them and its sources with import_nodes.")
        failures = Failures.of(run, graph, settings, rates or "")
        if rates == Rates.FORECAST and not failures.forecast:
            raise CommandError(
                "There is no forecast, as no damage falls in the window. Use --rates normative."
            )
        standing = Standing(failures)
        if out:
            try:
                Path(out).write_bytes(workbook(report(run, standing)))
            except OSError as error:
                raise CommandError(f"Cannot write {out}: {error.strerror}.") from error
        self._write(network, standing, options["json"])

    def _write(self, network: Network, standing: Standing, as_json: bool) -> None:
        failures, today = standing.failures, standing.today
        codes = dict(network.nodes.order_by().values_list("pk", "code"))
        columns = (failures.graph.consumer_ids, today.availability, today.reliability, today.below_norm)
        rows, without_source = [], []
        for pk, availability, reliability, below in zip(*(x.tolist() for x in columns), strict=True):
            if math.isnan(reliability):
                without_source.append(codes.get(pk))
            rows.append(
                [
                    codes.get(pk),
                    plain(availability),
                    plain(reliability),
                    None if math.isnan(reliability) else not below,
                ]
            )
        notes = [
            f"Rates: {failures.rates.value}. Consumers below a norm: {today.below_norm.sum()} of {len(rows)}."
        ]
        if without_source:
            names = ", ".join(map(str, without_source[:20])) + ", …" * (len(without_source) > 20)
            notes.append(f"Warning: no source reaches these consumers, so they get no figures: {names}.")
        self.stderr.write("\n".join([*notes, *caveats(failures)]), str)
        if as_json:
            answer = {
                "p0": today.p0,
                "rates": failures.rates.value,
                "consumers": {row[0]: {"availability": row[1], "reliability": row[2]} for row in rows},
                "below_norm": [row[0] for row in rows if row[3] is False],
                "without_source": without_source,
            }
            self.stdout.write(json.dumps(answer, allow_nan=False, ensure_ascii=False))
        else:
            write_csv(Sheet("", [Column(name) for name in COLUMNS], rows), out := io.StringIO())
            self.stdout.write(out.getvalue(), ending="")


def _settings(network: Network, options: dict[str, Any]) -> SupplySettings:
    settings = SupplySettings.of(network)
    for name in CLIMATE:
        if (value := options[name]) is not None:
            if not BOUNDS[name].low <= value <= BOUNDS[name].high:
                raise CommandError(f"{_flag(name)} must be from {BOUNDS[name].low} to {BOUNDS[name].high}.")
            setattr(settings, name, value)
    if missing := [_flag(name) for name in CLIMATE if getattr(settings, name) is None]:
        raise CommandError(f"Give {', '.join(missing)}: the network's supply settings have no climate.")
    try:
        settings.clean()
    except ValidationError as error:
        raise CommandError(" ".join(f"{_flag(x)}: {y[0]}" for x, y in error.message_dict.items())) from error
    return settings
