"""Proving that a backup restores, on an embedded server in a temporary folder.

That needs no right to create databases, and cannot touch the installation's own.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from decision_support.operations.backups.archive import BackupError, Manifest, opened
from decision_support.operations.backups.contents import counted_models, photos_missing, photos_named, rows_of

FAULT = 3  # the exit status of a rehearsal that found the backup at fault


class BadBackup(BackupError):
    """The fault is the file's, and not that of the machine that checked it."""


def verify(path: Path) -> tuple[Manifest, str]:
    """The backup's manifest, and any warning."""
    try:
        with opened(path) as (_archive, manifest):
            pass
    except BackupError as error:
        raise BadBackup(str(error)) from None
    apart = ("DATABASE_URL", "REDIS_URL")
    environment = {name: value for name, value in os.environ.items() if name not in apart}
    with tempfile.TemporaryDirectory(prefix="sippr-verify-", ignore_cleanup_errors=True) as folder:
        done = subprocess.run(
            [sys.executable, "-m", "decision_support.launcher", "rehearse_restore", str(path.resolve())],
            cwd=Path(__file__).resolve().parents[3],
            env=environment | {"SIPPR_DATA_DIR": f"{folder}/data", "SIPPR_LANGUAGE": get_language()},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
        )
    cause = done.stderr.strip().rpartition("\n")[2].removeprefix("CommandError: ")
    if done.returncode == FAULT:
        raise BadBackup(cause)
    if done.returncode:
        raise BackupError(_("%(file)s could not be checked. %(cause)s") % {"file": path, "cause": cause})
    return manifest, done.stdout.strip()


def compare(manifest: Manifest) -> str:
    """After a restore: raise if records are missing, and return any warning. A migration may add some."""
    for model in counted_models():
        if (found := model._base_manager.count()) < (saved := rows_of(manifest, model)):
            message = _("The restored database has %(found)d records of %(saved)d (%(kind)s).")
            raise BadBackup(
                message % {"found": found, "saved": saved, "kind": model._meta.verbose_name_plural}
            )
    return photos_missing(photos_named(), manifest)
