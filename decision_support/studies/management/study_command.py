"""What the three study commands share."""

import json
from collections import defaultdict
from pathlib import Path
from typing import Any, ClassVar

from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError, CommandParser

from decision_support.studies import exports
from decision_support.studies.inputs import Inputs, StudyRefused
from decision_support.studies.kinds import KINDS
from decision_support.studies.management.printing import report_text
from decision_support.studies.models import Kind, Study
from decision_support.studies.running import new_study
from decision_support.studies.selection_forms import AnyOf, FilesSelection, RecordsSelection
from decision_support.studies.sources.files import DataFile, FileSelection
from network.common.spreadsheets import workbook
from network.importing.arguments import add_read_arguments, read_options, refusals_as_command_errors
from network.pipes.current import named_network

_OF_FILES = ("from_year", "to_year", "all_incidents", "skip_invalid")
_OF_NETWORK = ("only_from_new", "by")


class StudyCommand(BaseCommand):
    kind: ClassVar[Kind]
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("files", nargs="*", metavar="FILE", type=Path)
        parser.add_argument("--json", action="store_true", help="print the whole result as JSON")
        parser.add_argument("--out", metavar="FILE.xlsx", type=Path, help="also write a workbook")
        parser.add_argument("--save", metavar="NAME", help="also save the study, for the pages and the API")
        parser.add_argument("--skip-invalid", action="store_true", help="leave out rows that cannot be read")
        add_read_arguments(parser)
        group = parser.add_argument_group(
            "a network's records instead of files",
            "--where then takes laying, material, district, damage_kind, diameter_from, diameter_to, "
            "commissioned_from and commissioned_to.",
        )
        group.add_argument("--network", metavar="NAME")
        group.add_argument(
            "--only-from-new", action="store_true", help="leave out pipes laid before the records start"
        )
        if self.kind != Kind.LIFETIMES:
            group = parser.add_argument_group("PHMSA workbooks")
            group.add_argument("--from-year", type=int, metavar="YEAR", help="the first year of incidents")
            group.add_argument("--to-year", type=int, metavar="YEAR", help="the last year of incidents")
            group.add_argument(
                "--all-incidents", action="store_true", help="not only onshore transmission ruptures"
            )

    def given_settings(self, options: dict[str, Any]) -> dict[str, Any]:
        return {name: options[name] for name in KINDS[self.kind].settings_form.base_fields}

    def handle(self, *args: Any, **options: Any) -> None:
        if bool(options["files"]) == bool(options["network"]):
            raise CommandError("Give either files or --network.")
        if options["out"] and options["out"].suffix.lower() != ".xlsx":
            raise CommandError("--out takes a name that ends in .xlsx.")
        parts = KINDS[self.kind]
        try:
            settings = parts.settings_form.checked(self.given_settings(options))
            with refusals_as_command_errors():
                study, inputs = self._of_network(options) if options["network"] else self._of_files(options)
            result = parts.analyse(inputs, settings)
        except ValidationError as error:
            causes = (f"{field}: {' '.join(texts)}" for field, texts in error.message_dict.items())
            raise CommandError("\n".join(causes)) from None
        except StudyRefused as refusal:
            raise CommandError(str(refusal)) from None
        study.inputs, study.settings, study.result = vars(inputs), settings, result

        report = parts.report(result)
        simulated = ["The network's records are simulated."] if study.simulated else []
        for note in (*simulated, *report.notes, *(report.cautions if options["json"] else ())):
            self.stderr.write(note, style_func=str)
        if options["out"]:
            try:
                options["out"].write_bytes(workbook(exports.sheets(study)))
            except OSError as error:
                raise CommandError(f"Cannot write {options['out']}: {error.strerror}.") from None
        if options["save"] is not None:
            study.save()
            self.stderr.write(f"Saved at {study.get_absolute_url()}", style_func=str)
        self.stdout.write(
            json.dumps(result, ensure_ascii=False, allow_nan=False)
            if options["json"]
            else report_text(report)
        )

    def _study(self, options: dict[str, Any], source: Any, selection: dict[str, Any]) -> Study:
        return new_study(self.kind, (options["save"] or "").strip()[:200], source, selection=selection)

    def _of_files(self, options: dict[str, Any]) -> tuple[Study, Inputs]:
        _refuse_unused(options, _OF_NETWORK, "--network")
        given = {name: options[name] for name in _OF_FILES if name in options}
        FilesSelection.checked(given, kind=self.kind)
        selection = FileSelection(read_options(options), **given)
        files = [DataFile(path.name, path) for path in options["files"]]
        if mileage := options.get("mileage"):
            files.append(DataFile(mileage.name, mileage, is_mileage=True))
        study = self._study(options, [file.name for file in files], selection.to_json())
        return study, KINDS[self.kind].from_files(files, selection)

    def _of_network(self, options: dict[str, Any]) -> tuple[Study, Inputs]:
        _refuse_unused(options, (*_OF_FILES, "mileage", "map", "value", "assume", "unit", "sheet"), "files")
        network = named_network(options["network"])
        wanted = defaultdict(list)
        for name, value in options["where"]:
            wanted[name].append(value)
        given = {
            name: values
            if len(values) > 1 or isinstance(RecordsSelection.base_fields.get(name), AnyOf)
            else values[0]
            for name, values in wanted.items()
        } | {name: options[name] for name in _OF_NETWORK if name in options}
        selection = RecordsSelection.checked(given, kind=self.kind, network=network)
        return self._study(options, network, selection), KINDS[self.kind].from_records(network, selection)


def _refuse_unused(options: dict[str, Any], names: tuple[str, ...], needed: str) -> None:
    for name in names:
        if options.get(name):
            raise CommandError(f"--{name.replace('_', '-')} works only with {needed}.")
