"""The kinds of job. Each app declares its own in ``jobs.py``."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

from django.utils.module_loading import autodiscover_modules

from network.common.generics import StrOrPromise

Progress = Callable[[float, str], None]  # the share done, and the present step in words
Handler = Callable[[Any, Progress], Any]  # takes the Job


class JobFailed(Exception):
    """A failure whose message is meant for the person who started the job."""


@dataclass(frozen=True)
class JobKind:
    name: str
    title: StrOrPromise
    handler: Handler


JOB_KINDS: dict[str, JobKind] = {}


def job_kind(name: str, title: StrOrPromise) -> Callable[[Handler], JobKind]:
    """Declare a handler. It returns JSON, and must be safe to run again after a worker's death."""

    def declare(handler: Handler) -> JobKind:
        JOB_KINDS[name] = JobKind(name, title, handler)
        return JOB_KINDS[name]

    return declare


@cache
def known_kinds() -> dict[str, JobKind]:
    """The handlers are slow to load, so that waits until one is wanted."""
    autodiscover_modules("jobs")
    return JOB_KINDS
