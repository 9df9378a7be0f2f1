"""Child processes that are restarted when they die and that never outlive their parent."""

import contextlib
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from decision_support.launcher.messages import gettext as _
from decision_support.launcher.messages import note

STEADY_SECONDS = 30  # a child that ran this long was not failing to start
LONGEST_PAUSE_SECONDS = 10


@dataclass(frozen=True)
class Program:
    name: str
    arguments: Sequence[str]
    options: dict[str, Any] = field(default_factory=dict)  # for subprocess.Popen
    stop_signal: signal.Signals = signal.SIGTERM  # asks for an orderly stop
    orphan_signal: signal.Signals = signal.SIGKILL  # sent to all its processes if the parent dies
    before_start: Callable[[], None] = lambda: None


def python_program(name: str, module: str, *arguments: str, **options: Any) -> Program:
    # From the folder that holds our packages: they are found there even when not installed, and
    # nothing in the user's own folder can shadow them.
    options["cwd"] = Path(__file__).resolve().parents[2]
    return Program(name, [sys.executable, "-m", module, *arguments], options)


class Child:
    """A program in a process group of its own, so that Ctrl-C reaches only the parent."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.early_deaths = 0
        self._restart_at: float | None = None
        self._start()

    def _start(self) -> None:
        self.program.before_start()
        self._started = time.monotonic()
        self._process = subprocess.Popen(
            self.program.arguments,
            stdin=subprocess.DEVNULL,
            process_group=0,
            **self.program.options,
        )
        # The guard waits on a pipe that only this process holds open. However we die, even by
        # SIGKILL, the pipe closes and the guard signals the group.
        name = self.program.orphan_signal.name.removeprefix("SIG")
        self._guard = subprocess.Popen(
            ["/bin/sh", "-c", f"trap '' HUP INT TERM; read -r _; kill -s {name} 0"],
            stdin=subprocess.PIPE,
            process_group=self._process.pid,
        )

    def revive(self) -> None:
        """Call often. The pause before a restart doubles while the child keeps dying young."""
        now = time.monotonic()
        if self._restart_at is not None:
            if now >= self._restart_at:
                self._restart_at = None
                self._start()
        elif (status := self._process.poll()) is not None:
            self._clear_group()
            self.early_deaths = self.early_deaths + 1 if now - self._started < STEADY_SECONDS else 0
            self._restart_at = now + min(0.1 * 2 ** min(self.early_deaths, 10), LONGEST_PAUSE_SECONDS)
            cause = _("signal %d") % -status if status < 0 else _("exit status %d") % status
            note(
                _("The %(program)s stopped (%(cause)s); starting it again.")
                % {"program": self.program.name, "cause": cause}
            )

    def ask_to_stop(self) -> None:
        self._process.send_signal(self.program.stop_signal)

    def stop_by(self, deadline: float) -> None:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(max(0, deadline - time.monotonic()))
        if self._restart_at is None:
            self._clear_group()

    def _clear_group(self) -> None:
        # Until it is reaped the guard keeps the group's number from being given to a stranger.
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()
        self._guard.communicate()


def stop_all(children: Iterable[Child], grace_seconds: float) -> None:
    deadline = time.monotonic() + grace_seconds
    children = list(children)
    for child in children:
        child.ask_to_stop()
    for child in children:
        child.stop_by(deadline)
