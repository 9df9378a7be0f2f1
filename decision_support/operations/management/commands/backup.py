from datetime import datetime
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import DatabaseError
from django.utils import timezone
from django.utils.translation import gettext as _

from decision_support.operations.backups.archive import BackupError
from decision_support.operations.backups.contents import photos_missing, photos_named, rows_of, summary_of
from decision_support.operations.backups.saving import save
from decision_support.operations.backups.verifying import BadBackup, verify
from decision_support.operations.models import Backup
from network.pipes.models import Damage, Network, Section


class Command(BaseCommand):
    help = "Write the whole database and the photos to one file. People can go on working meanwhile."
    #: Why there is no installation here, if the launcher found none. A file can still be verified.
    no_installation = ""

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", nargs="?", type=Path, help="the file to write, such as sippr-backup.zip")
        parser.add_argument("--overwrite", action="store_true", help="replace the file if it exists")
        parser.add_argument(
            "--verify",
            nargs="?",
            const=True,
            type=Path,
            metavar="FILE",
            help="restore FILE, or the file just written, into a scratch database and compare the counts",
        )

    def handle(self, *args: Any, file: Path | None, overwrite: bool, verify: Any, **options: Any) -> None:
        if file is None and not isinstance(verify, Path):
            raise CommandError(_("Name the file to write, or one to check with --verify FILE."), returncode=2)
        try:
            if file:
                self._save(file, overwrite)
            if verify:
                self._verify(file if verify is True else verify)  # type: ignore[arg-type]
        except BackupError as error:
            raise CommandError(error) from None

    def _save(self, file: Path, overwrite: bool) -> None:
        if self.no_installation:
            raise BackupError(self.no_installation)
        named, media = photos_named(), Path(settings.MEDIA_ROOT)
        if len(named) > 1 and not any((media / name).exists() for name in named):
            message = _(
                "The database names photos, and none of them is in %(folder)s, so nothing was saved. "
                "Set SIPPR_DATA_DIR to the folder that the service uses."
            )
            raise BackupError(message % {"folder": media})
        manifest = save(file, overwrite=overwrite)
        self.stdout.write(
            _("Backed up to %(file)s (%(counts)s).") % {"file": file, "counts": summary_of(manifest)}
        )
        self._warn(photos_missing(named, manifest))
        if not rows_of(manifest, Network):
            self._warn(
                _("There is no network in it. Is %(folder)s the right data folder?")
                % {"folder": media.parent}
            )
        try:
            Backup.objects.create(
                taken_at=datetime.fromisoformat(manifest.taken_at),
                file=_name_of(file),
                sections=rows_of(manifest, Section),
                damages=rows_of(manifest, Damage),
            )
        except DatabaseError:
            self._warn(_("The file is whole, but the database could not make a note of it."))

    def _verify(self, file: Path) -> None:
        try:
            manifest, warning = verify(file)
        except BadBackup as error:
            if not self.no_installation and (last := Backup.objects.filter(file=_name_of(file)).first()):
                Backup.objects.filter(pk=last.pk).update(fault=str(error), verified_at=None)
            raise
        if not self.no_installation:
            same = Backup.objects.filter(taken_at=datetime.fromisoformat(manifest.taken_at))
            same.update(verified_at=timezone.now(), fault="", file=_name_of(file))
        message = _("Verified: %(file)s restores the data as of %(time)s (%(counts)s).")
        self.stdout.write(message % {"file": file, "time": manifest.taken_at, "counts": summary_of(manifest)})
        self._warn(warning)

    def _warn(self, text: str) -> None:
        if text:
            self.stderr.write(_("Warning: %(text)s") % {"text": text}, str)


def _name_of(file: Path) -> str:
    return str(file.resolve()).encode(errors="replace").decode()
