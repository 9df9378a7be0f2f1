from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from decision_support.operations.backups.archive import BackupError
from decision_support.operations.backups.restoring import restore
from decision_support.operations.backups.verifying import FAULT, compare
from network.common.faults import is_disk_full, is_outage


class Command(BaseCommand):
    help = "Internal: what `backup --verify` runs in its scratch installation."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            self.stdout.write(compare(restore(file, overwrite=False, report=self.stdout.write)))
        except BackupError as error:
            ours = is_disk_full(error) or is_outage(error)
            raise CommandError(error, returncode=1 if ours else FAULT) from None
