"""Sending Celery messages without depending on the broker."""

import logging
from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils.module_loading import import_string

logger = logging.getLogger(__name__)

_FAIL_FAST = {"max_retries": 0, "socket_connect_timeout": 1, "socket_timeout": 1}


def send(task: str, *args: Any, queue: str = "default", **options: Any) -> None:
    """Send a task by name. A failure is only logged: the sweep finds the work in the database."""
    app = import_string(settings.TASK_APPLICATION)  # slow to load, and many commands send nothing
    try:
        with app.connection_for_write(transport_options=_FAIL_FAST) as broker:
            app.send_task(
                task, args, queue=queue, connection=broker, retry=False, ignore_result=True, **options
            )
    except Exception as error:
        logger.warning("The broker did not take %s; the sweep will retry. %s", task, error)


def send_after_commit(task: str, *args: Any, queue: str = "default") -> None:
    """Send once the transaction commits, and once only, however many writes in it ask."""
    message = (task, args)
    waiting = transaction.get_connection().run_on_commit
    if any(getattr(callback, "message", None) == message for _, callback, *_ in waiting):
        return

    def deliver() -> None:
        send(task, *args, queue=queue)

    deliver.message = message  # type: ignore[attr-defined]
    transaction.on_commit(deliver)
