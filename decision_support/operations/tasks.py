"""Celery loads this module into workers and the scheduler, which then report that they are alive."""

from typing import Any

from celery import current_app, signals

from decision_support.operations import health


@signals.heartbeat_sent.connect
def mark_worker(**details: Any) -> None:
    for queue in current_app.amqp.queues.consume_from:
        health.mark_alive(queue, health.WORKER_SECONDS)


def mark_scheduler(**details: Any) -> None:
    health.mark_alive("scheduler", health.SCHEDULER_SECONDS)


@signals.beat_init.connect
def watch_scheduler(**details: Any) -> None:
    mark_scheduler()
    signals.after_task_publish.connect(mark_scheduler)
