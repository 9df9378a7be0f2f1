"""Sharing an embedded server between commands that start and end in any order.

Each server is the child of a small process, its keeper, and not of a command, which may end first.
Three locks in the data folder say all there is to know:

    users    shared by every command that uses the server
    keeper   held by the keeper for as long as it lives
    gate     held for a moment by whoever takes, drops or looks at the other two

The last user to leave tells the keeper to stop and waits for it. If that user is killed instead, the
keeper finds the users' lock free and stops by itself.
"""

import subprocess
import time
from pathlib import Path
from typing import Protocol, TextIO

from decision_support.launcher.children import Program, python_program
from decision_support.launcher.folder import DataFolder, claim_scratch
from decision_support.launcher.locks import is_locked, try_lock, wait_for_lock
from decision_support.launcher.messages import LaunchError, note
from decision_support.launcher.messages import gettext as _

LARGEST_LOG_BYTES = 10_000_000
PATIENCE_SECONDS = 600  # recovery after a power cut can be slow


class Server(Protocol):
    name: str
    title: str
    variable: str  # the environment variable that names an external server to use instead
    folder: DataFolder

    @property
    def url(self) -> str: ...

    @property
    def scratch(self) -> Path: ...

    def check(self) -> None:
        """Raise LaunchError, changing nothing, if the server must not be started."""

    def answers(self) -> bool: ...

    def prepare(self) -> Program: ...


class Signposts:
    """The files through which a server's users and its keeper find each other."""

    def __init__(self, server: Server) -> None:
        self.users, self.keeper, self.gate, self.stop = (
            server.folder.run / f"{server.name}.{part}" for part in ("users", "keeper", "gate", "stop")
        )


class Lease:
    """One command's use of a server. The server runs while anyone holds a lease."""

    def __init__(self, server: Server) -> None:
        self.server = server
        self._files = Signposts(server)
        self._log = server.folder.logs / f"{server.name}.log"
        self._held: TextIO | None = None
        self._keeper: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> "Lease":
        self.server.check()
        with wait_for_lock(self._files.gate):
            self._held = wait_for_lock(self._files.users, shared=True)
        self.keep_running()
        return self

    def __exit__(self, *error: object) -> None:
        with wait_for_lock(self._files.gate):
            if self._held:
                self._held.close()
            if not is_locked(self._files.users):
                self._files.stop.touch()
                wait_for_lock(self._files.keeper).close()
                if self._keeper:
                    self._keeper.wait()

    def keep_running(self) -> None:
        """Start a keeper unless there is one."""
        with wait_for_lock(self._files.gate):
            if (lock := try_lock(self._files.keeper)) is None:
                return
            if self._keeper:
                self._keeper.wait()
            claim_scratch(self.server.scratch)
            self._files.stop.unlink(missing_ok=True)
            if self._log.exists() and self._log.stat().st_size > LARGEST_LOG_BYTES:
                self._log.replace(self._log.with_suffix(".old.log"))
            keeper = python_program(
                "keeper", "decision_support.launcher.keeper", self.server.name, str(self.server.folder.path)
            )
            # It inherits the lock, so there is no instant at which a second keeper could be started. It
            # inherits no stream of ours, which a pipeline would wait on after we have ended.
            with lock, self._log.open("ab") as log:
                self._keeper = subprocess.Popen(
                    keeper.arguments,
                    stdin=subprocess.DEVNULL,
                    stdout=log,
                    stderr=log,
                    pass_fds=[lock.fileno()],
                    start_new_session=True,
                    **keeper.options,
                )

    def wait_until_ready(self, patience: float = PATIENCE_SECONDS) -> None:
        """``patience`` is for a server that another command started."""
        started, warned = time.monotonic(), False
        while not self.server.answers():
            waited = time.monotonic() - started
            if not self._keeper and waited > patience:
                message = _("The embedded %(server)s does not answer; see %(log)s.")
                raise LaunchError(message % {"server": self.server.title, "log": self._log})
            if waited > PATIENCE_SECONDS or (self._keeper and self._keeper.poll()):
                raise LaunchError(
                    _("The embedded %(server)s did not start; %(log)s says why.")
                    % {"server": self.server.title, "log": self._log}
                )
            if waited > 20 and not warned:
                note(
                    _("Still waiting for the embedded %(server)s; see %(log)s.")
                    % {"server": self.server.title, "log": self._log}
                )
                warned = True
            self.keep_running()
            time.sleep(0.02)
