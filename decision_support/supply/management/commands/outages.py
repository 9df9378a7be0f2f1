import io
from typing import Any

from django.core.management import BaseCommand, CommandParser

from decision_support.supply.checks import findings_of
from decision_support.supply.reading import read_graph
from decision_support.supply.sheets import outage_rows
from decision_support.supply.standing import connectivity_caveat
from network.common.snapshot import snapshot
from network.common.spreadsheets import Column, Sheet, write_csv
from network.pipes.current import named_network

COLUMNS = ("section", "segment", "load_cut", "consumers_cut")


class Command(BaseCommand):
    help = "Write, as CSV, the load and the consumers that each section's failure cuts off."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--network", required=True, metavar="NAME")

    def handle(self, *args: Any, **options: Any) -> None:
        network = named_network(options["network"])
        with snapshot():
            graph = read_graph(network)
            write_csv(
                Sheet("", [Column(x) for x in COLUMNS], outage_rows(network, graph)), out := io.StringIO()
            )
        notes = [connectivity_caveat()]
        if graph.layout.shut_alone:
            notes.append("No valves are on record, so each section is taken to be shut alone.")
        if not graph.outages.supplied.any():
            notes.append("Warning: no consumer has a source. Import both with import_nodes.")
        notes += [f"Warning: {x.title}: {x.count}. {x.effect}" for x in findings_of(graph)]
        self.stderr.write("\n".join(notes), str)
        self.stdout.write(out.getvalue(), ending="")
