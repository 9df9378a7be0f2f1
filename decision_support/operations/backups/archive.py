"""The backup file, a zip archive:

    manifest.json    the format's version, the time, the migrations applied, and what follows
    tables/NAME      a table's rows in the text form of PostgreSQL's COPY, the same in every version
    media/PATH       photos and uploads

It holds no SQL. The schema comes from the migrations, so a backup moves between PostgreSQL versions in
either direction, which pg_dump's does not, and restoring one runs nothing that is in it.
"""

import json
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path, PurePosixPath

from django.utils.translation import gettext as _

from decision_support.operations.schema import MigrationKey

FORMAT = "sippr-backup"
VERSION = 1
MANIFEST = "manifest.json"
# These are saved and restored empty: the keys of sign-ins, and what is true only of the database itself.
LEFT_EMPTY = {"django_session", "history_feed", "operations_backup"}
BLOCK_BYTES = 1 << 20
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError, RuntimeError, OSError)


class BackupError(Exception):
    """A sentence for the person who asked for the backup or the restore."""


@dataclass(frozen=True)
class Table:
    columns: list[str]
    rows: int


@dataclass(frozen=True)
class Manifest:
    taken_at: str
    migrations: list[MigrationKey]
    tables: dict[str, Table]
    sequences: dict[str, int]
    media: list[str]

    def write(self, archive: zipfile.ZipFile) -> None:
        fields = {"format": FORMAT, "version": VERSION, **asdict(self)}
        archive.writestr(MANIFEST, json.dumps(fields, indent=1))


@contextmanager
def opened(path: Path) -> Iterator[tuple[zipfile.ZipFile, Manifest]]:
    """Open a backup, having read all of it against its checksums."""
    try:
        file = path.open("rb")
    except OSError as error:
        raise BackupError(
            _("%(file)s cannot be read: %(cause)s.") % {"file": path, "cause": error.strerror}
        ) from None
    with file:
        try:
            archive = zipfile.ZipFile(file)
            manifest = _read_manifest(archive, path)
            names = [f"tables/{name}" for name in manifest.tables] + [
                f"media/{name}" for name in manifest.media
            ]
            for name in names:
                if ".." in PurePosixPath(name).parts or "//" in name:
                    raise ValueError(f"the name {name} leads outside the data folder")
                with archive.open(name) as member:
                    while member.read(BLOCK_BYTES):
                        pass
        except (*DAMAGE, AttributeError) as error:
            cause = error.args[-1] if error.args else "it ends early"
            raise BackupError(
                _("%(file)s is damaged or is not a SIPPR backup (%(cause)s); nothing was changed.")
                % {"file": path, "cause": cause}
            ) from None
        yield archive, manifest


def _read_manifest(archive: zipfile.ZipFile, path: Path) -> Manifest:
    fields = json.loads(archive.read(MANIFEST))
    if fields["format"] != FORMAT:
        raise ValueError("its manifest is of another program")
    if fields["version"] > VERSION:
        raise later_release(path)
    return Manifest(
        taken_at=fields["taken_at"],
        migrations=[(app, name) for app, name in fields["migrations"]],
        tables={name: Table(**table) for name, table in fields["tables"].items()},
        sequences={name: int(number) for name, number in fields["sequences"].items()},
        media=list(fields["media"]),
    )


def later_release(path: Path) -> BackupError:
    return BackupError(
        _("%(file)s was made by a later release of SIPPR; upgrade, then restore it.") % {"file": path}
    )
