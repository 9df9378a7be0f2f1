from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser
from django.utils.translation import gettext as _

from decision_support.operations.backups.archive import BackupError
from decision_support.operations.backups.contents import summary_of
from decision_support.operations.backups.restoring import restore


class Command(BaseCommand):
    help = "Load a backup into an empty installation. A backup of an earlier release is upgraded."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="a file written by `sippr backup`")
        parser.add_argument(
            "--overwrite", action="store_true", help="replace the data that is there, after backing it up"
        )

    def handle(self, *args: Any, file: Path, overwrite: bool, **options: Any) -> None:
        try:
            manifest = restore(file, overwrite=overwrite, report=lambda text: self.stderr.write(text, str))
        except BackupError as error:
            raise CommandError(error) from None
        message = _("Restored the data as of %(time)s (%(counts)s).")
        self.stdout.write(message % {"time": manifest.taken_at, "counts": summary_of(manifest)})
