"""The command `import_<kind>`, which is the same for every kind of record."""

from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser
from django.utils.translation import gettext as _

from network.importing.arguments import (
    add_read_arguments,
    as_typed,
    metres,
    read_options,
    refusals_as_command_errors,
)
from network.importing.kinds import ImportPlan, RecordKind, record_kinds
from network.importing.planning import plan_import
from network.importing.problems import listed
from network.importing.spelling import quoted
from network.importing.storing import one_import_at_a_time, store
from network.importing.tables import open_table
from network.importing.values.geometry import Geometry
from network.importing.values.points import Point
from network.jobs.progress import terminal_progress
from network.pipes.current import named_network


def _all(names: list[str]) -> str:
    return listed([quoted(name) for name in names], 200)


class ImportCommand(BaseCommand):
    """A subclass gives `help`, and the name of its kind as `records`."""

    records: str
    requires_system_checks = []  # they load every page of the site

    @property
    def kind(self) -> RecordKind:
        return record_kinds()[self.records]

    def add_arguments(self, parser: CommandParser) -> None:
        names = (field.name + "*" * field.required for field in self.kind.fields)
        parser.epilog = f"Fields (* is required): {', '.join(names)}."
        parser.add_argument("file", type=Path, metavar="FILE")
        if self.kind.in_network:
            parser.add_argument("--network", required=True, type=as_typed, metavar="NAME")
        parser.add_argument("--dry-run", action="store_true", help="report, and store nothing")
        parser.add_argument(
            "--skip-invalid", action="store_true", help="store the good rows even if some are refused"
        )
        if any(isinstance(field.type, Geometry | Point) for field in self.kind.fields):
            parser.add_argument("--crs", help="the geometry's coordinate system, such as EPSG:32637")
        if "attributes" in self.kind.extras:
            text = "keep this column with each section"
            parser.add_argument(
                "--attribute", action="append", default=[], type=as_typed, metavar="HEADING", help=text
            )
        if "placing" in self.kind.extras:
            text = "how far from its section a damage's point may lie (default: 30)"
            parser.add_argument("--within", type=metres, metavar="METRES", help=text)
            text = "let the damages that find no section wait for a planner, instead of refusing them"
            parser.add_argument("--queue", action="store_true", help=text)
        add_read_arguments(parser)

    def handle(self, *args: Any, file: Path, dry_run: bool, skip_invalid: bool, **arguments: Any) -> None:
        kind, options = self.kind, read_options(arguments)
        network = named_network(arguments["network"]) if kind.in_network else None
        bar = terminal_progress(_("Opening the file"))
        with refusals_as_command_errors(), one_import_at_a_time(network), bar as progress:
            table = open_table(file, kind.fields, options, kind.name)
            plan = plan_import(kind, table, network, options, progress)
            del table  # the file's text is no longer needed
            failed = bool(plan.problems) and not (
                skip_invalid and (plan.accepted or plan.queued or plan.queued_before)
            )
            if not (failed or dry_run):
                store(plan, as_typed(Path(file).name), progress=progress)
        self._report(plan)
        if failed:
            message = _("Nothing was stored. Rows refused: %(refused)s; good rows: %(good)s.")
            message %= {"refused": plan.counts["refused"], "good": len(plan.accepted)}
            remedy = _("Correct the file, or add --skip-invalid to store the good rows.")
            raise CommandError(f"{message} {remedy}" if plan.accepted else message)
        summary = _("%(added)s added, %(changed)s changed, %(unchanged)s unchanged, %(refused)s refused")
        if options.where:
            summary += _(", %(filtered_out)s left out by the filters")
        ending = _(" (dry run: nothing was stored)") if dry_run else ""
        self.stdout.write(f"{kind.label}: {summary % plan.counts}{ending}.")
        for line in plan.kind.tallies(plan):
            self.stdout.write(line)

    def _report(self, plan: ImportPlan) -> None:
        for sheet in plan.sheets:
            place = f"{sheet.name}: " if len(plan.sheets) > 1 else ""
            columns = ", ".join(f"{name} = “{heading}”" for name, heading in sheet.columns.items())
            self.stderr.write(place + _("Columns: %s") % columns, str)
            if sheet.unused:
                self.stderr.write(place + _("Columns not used: %s") % _all(sheet.unused), str)
        if plan.unread_sheets:
            self.stderr.write(_("Sheets, layers and files not used: %s") % _all(plan.unread_sheets), str)
        for warning in plan.warnings:
            self.stderr.write(_("Warning: %s") % warning, self.style.WARNING)
        for problem in plan.problems:
            self.stderr.write(str(problem))
