from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from decision_support.operations.backups.archive import BackupError
from decision_support.operations.backups.saving import save


class Command(BaseCommand):
    help = "Write the whole database and the photos to one file. People can go on working meanwhile."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="the file to write, such as sippr-backup.zip")
        parser.add_argument("--overwrite", action="store_true", help="replace the file if it exists")

    def handle(self, *args: Any, file: Path, overwrite: bool, **options: Any) -> None:
        try:
            manifest = save(file, overwrite=overwrite)
        except BackupError as error:
            raise CommandError(error) from None
        self.stdout.write(f"Backed up to {file} ({manifest.summary()}).")
