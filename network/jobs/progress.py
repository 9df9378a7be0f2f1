"""The progress of long work that runs outside a job."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from network.jobs.registry import Progress


def no_progress(share: float, step: str) -> None:
    """For callers that show none."""


@contextmanager
def terminal_progress(first_step: str = "") -> Iterator[Progress]:
    """A bar on standard error that is gone at the end. A pipe or a log gets none."""
    if not sys.stderr.isatty():
        yield no_progress
        return
    from rich import console, progress  # slow to import

    with progress.Progress(console=console.Console(stderr=True), transient=True) as bar:
        task = bar.add_task(first_step, total=1)
        yield lambda share, step: bar.update(task, completed=share, description=step)
