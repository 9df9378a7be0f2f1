"""Taking a backup while people and workers go on writing."""

import contextlib
import os
import tempfile
import zipfile
from pathlib import Path

from django.conf import settings
from django.db import connection, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from decision_support.operations import schema
from decision_support.operations.backups.archive import LEFT_EMPTY, BackupError, Manifest, Table
from decision_support.operations.schema import quoted


def save(path: Path, *, overwrite: bool = False) -> Manifest:
    """The file appears whole or not at all, readable by its owner alone: it holds passwords' hashes."""
    try:
        path = path.resolve()
        if path.exists() and not path.is_file():
            raise BackupError(
                _("%(file)s is not a file; name one, such as sippr-backup.zip.") % {"file": path}
            )
        if path.exists() and path.stat().st_size and not overwrite:
            raise BackupError(
                _("%(file)s exists already; choose another name, or add --overwrite.") % {"file": path}
            )
        if path.is_relative_to(Path(settings.MEDIA_ROOT).resolve()):
            raise BackupError(
                _("%(file)s is in the folder of photos, which the backup holds; choose another.")
                % {"file": path}
            )
        descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=".sippr-", suffix=".part")
        try:
            with open(descriptor, "wb") as file:
                with zipfile.ZipFile(
                    file, "w", zipfile.ZIP_DEFLATED, compresslevel=3, strict_timestamps=False
                ) as archive:
                    manifest = _write(archive)
                file.flush()
                os.fsync(descriptor)
            os.replace(draft, path)
            _flush_folder(path.parent)
        finally:
            Path(draft).unlink(missing_ok=True)
    except OSError as error:
        raise BackupError(
            _("The backup could not be written to %(file)s: %(cause)s.")
            % {"file": path, "cause": error.strerror}
        ) from None
    return manifest


def _flush_folder(folder: Path) -> None:
    """Or a power cut could take the new name away. Some network file systems do not offer this."""
    with contextlib.suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def save_before(step: str) -> Path:
    """A backup in the data folder, of what a risky step is about to change."""
    folder = Path(settings.MEDIA_ROOT).with_name("backups")
    with contextlib.suppress(OSError):  # saving fails next, and says why
        folder.mkdir(mode=0o700, parents=True)
    path = folder / f"before-{step}-{timezone.localtime():%Y%m%d-%H%M%S-%f}.zip"
    save(path)
    return path


def _write(archive: zipfile.ZipFile) -> Manifest:
    with schema.held(shared=True), transaction.atomic(), connection.cursor() as cursor:
        # Every table is read as of one instant, and no writer waits.
        cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        cursor.execute("SET LOCAL DateStyle = ISO; SET LOCAL IntervalStyle = postgres")
        cursor.execute("SET LOCAL extra_float_digits = 3; SET LOCAL statement_timeout = 0")
        taken_at = timezone.localtime().isoformat(timespec="seconds")
        migrations = sorted(schema.applied_migrations())
        tables = {}
        for name, columns in schema.tables().items():
            with archive.open(f"tables/{name}", "w", force_zip64=True) as member:
                if name not in LEFT_EMPTY:
                    cursor.copy_expert(f"COPY {quoted(name)} ({quoted(*columns)}) TO STDOUT", member)
            tables[name] = Table(columns, 0 if name in LEFT_EMPTY else cursor.rowcount)
        sequences = schema.sequences()
    # After the rows: a photo is stored before the row that names it, so none of theirs is missed.
    manifest = Manifest(taken_at, migrations, tables, sequences, _write_media(archive))
    manifest.write(archive)
    return manifest


def media_files() -> list[Path]:
    """Without those still being written. A folder that cannot be read is an error, and not an empty one."""

    def fail(error: OSError) -> None:
        if not isinstance(error, FileNotFoundError):
            raise error

    walk = os.walk(settings.MEDIA_ROOT, onerror=fail, followlinks=True)
    paths = (Path(folder, name) for folder, _folders, names in walk for name in names)
    return sorted(path for path in paths if path.is_file() and not path.match(".*.part"))


def _write_media(archive: zipfile.ZipFile) -> list[str]:
    names = []
    for path in media_files():
        name = path.relative_to(settings.MEDIA_ROOT).as_posix()
        try:
            # Photos and workbooks are compressed already.
            archive.write(path, f"media/{name}", zipfile.ZIP_STORED)
        except FileNotFoundError:
            continue  # deleted since it was listed
        names.append(name)
    return names
