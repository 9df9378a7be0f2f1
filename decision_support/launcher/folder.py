"""The data folder: where it is, what is in it, and who may use it."""

import hashlib
import os
import pwd
import re
import secrets
import stat
import tempfile
from dataclasses import dataclass
from pathlib import Path

from decision_support.launcher.locks import wait_for_lock
from decision_support.launcher.messages import LaunchError
from decision_support.launcher.messages import gettext as _

# A socket's path is limited to about 100 bytes, and it has to pass unquoted through URLs.
FIT_FOR_SOCKETS = re.compile(r"[A-Za-z0-9_./-]{1,75}")


def chosen_path() -> Path:
    if chosen := os.environ.get("SIPPR_DATA_DIR"):
        return Path(chosen).expanduser().resolve()
    if os.geteuid() == 0:
        # Root's home is closed to the unprivileged user that PostgreSQL runs as.
        return Path("/var/lib/sippr").resolve()
    return (Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share") / "sippr").resolve()


def make_folder(path: Path, *, passable: bool = False) -> None:
    """Make a private folder. One that exists keeps its permissions, since someone else chose them.

    Other users can pass through a `passable` folder to a name that they know, but not list it.
    """
    try:
        path.mkdir(mode=0o700, parents=True)
    except FileExistsError:
        if not path.is_dir():
            raise NotADirectoryError(0, "Not a folder", str(path)) from None
        return
    if passable and os.geteuid() == 0:
        path.chmod(0o711)


def write_private(path: Path, text: str) -> None:
    """Write a file whole or not at all, readable by its owner alone."""
    with tempfile.NamedTemporaryFile("w", dir=path.parent, prefix=".", delete=False) as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
    os.replace(file.name, path)


@dataclass(frozen=True)
class DataFolder:
    path: Path

    @property
    def run(self) -> Path:
        """Locks and sockets: nothing here outlives the processes that use it."""
        return self.path / "run"

    @property
    def logs(self) -> Path:
        return self.path / "logs"

    @property
    def serve_lock(self) -> Path:
        """Held by `sippr serve`, which writes its address there once the database is migrated."""
        return self.run / "serve.lock"

    @property
    def external_mark(self) -> Path:
        """Names the database, without its password, of a folder that has been used with an external one."""
        return self.path / "external-database"

    def prepare(self) -> None:
        try:
            make_folder(self.path, passable=True)
            self._refuse_another_owner()
            make_folder(self.run, passable=True)
            for name in ("logs", "media", "backups"):
                make_folder(self.path / name)
            tempfile.TemporaryFile(dir=self.path).close()
        except OSError as error:
            raise LaunchError(
                _(
                    "The data folder %(folder)s cannot be written to (%(cause)s); "
                    "free some space, change its permissions or set SIPPR_DATA_DIR to another folder."
                )
                % {"folder": self.path, "cause": error.strerror}
            ) from None

    def _refuse_another_owner(self) -> None:
        # A single `sudo sippr ...` would otherwise leave files that lock the real owner out.
        if not self.run.exists() or (owner := self.run.stat().st_uid) == os.geteuid():
            return
        try:
            name = pwd.getpwuid(owner).pw_name
        except KeyError:
            name = str(owner)
        raise LaunchError(
            _(
                "The data folder %(folder)s belongs to the user %(name)s; "
                "run SIPPR as that user or set SIPPR_DATA_DIR to another folder."
            )
            % {"folder": self.path, "name": name}
        )

    def secret_key(self) -> str:
        path = self.path / "secret-key"
        with wait_for_lock(self.run / "secret-key.lock"):
            if not path.exists() or not path.read_text().strip():
                write_private(path, secrets.token_urlsafe(48) + "\n")
        return path.read_text().strip()

    def scratch_path(self, server: str, *, outside: bool = False) -> Path:
        """Where a server has its socket. Every command works out the same place."""
        inside = self.run / server
        if not outside and FIT_FOR_SOCKETS.fullmatch(str(inside)):
            return inside
        digest = hashlib.sha256(os.fsencode(self.path)).hexdigest()[:16]
        # Not TMPDIR: it can be long, and can differ from one command to the next.
        return Path("/tmp") / f"sippr-{os.geteuid()}-{digest}-{server}"


def claim_scratch(path: Path) -> None:
    """Make a server's scratch folder. In /tmp anyone could have taken its name first."""
    make_folder(path, passable=True)
    found = path.lstat()
    if not stat.S_ISDIR(found.st_mode) or found.st_uid != os.geteuid() or found.st_mode & 0o022:
        raise LaunchError(
            _("%(folder)s is not SIPPR's private folder; remove it and try again.") % {"folder": path}
        )
