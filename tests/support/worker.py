"""A real Celery worker on the test database and the real broker."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import pytest

ROOT = Path(__file__).parents[2]


def wait_for(condition, what="the condition", seconds=120):
    """Poll until ``condition()`` is true and return it. The limit only stops a hang."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)
    return result


def child_environment():
    """The environment in which another process sees this test's database, queue and files."""
    from django.db import connection

    url = urlsplit(os.environ["DATABASE_URL"])
    database = f"{url.scheme}://{url.netloc}/{connection.settings_dict['NAME']}?{url.query}"
    return {
        **os.environ,
        "DATABASE_URL": database,
        "DJANGO_SETTINGS_MODULE": "decision_support.site.settings",
    }


@contextmanager
def running_worker(*options, **environment):
    command = [sys.executable, "-m", "celery", "-A", "decision_support.site.celery", "--quiet", "worker"]
    command += ["--pool=solo", "--queues=quick,default", "--without-mingle", "--without-gossip", *options]
    process = subprocess.Popen(
        command, cwd=ROOT, env=child_environment() | environment, start_new_session=True
    )
    try:
        yield process
    finally:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def forget_messages():
    from django.conf import settings

    from decision_support.site.celery import app

    with app.connection_for_write(transport_options={"global_keyprefix": "", "max_retries": 0}) as broker:
        client = broker.default_channel.client
        for key in client.scan_iter(settings.CELERY_BROKER_TRANSPORT_OPTIONS["global_keyprefix"] + "*"):
            client.delete(key)


@pytest.fixture(autouse=True)
def empty_queue(request):
    """Only a test that really commits sends messages; none of them may reach a later test's worker."""
    marker = request.node.get_closest_marker("django_db")
    yield
    if {"transactional_db", "live_server"} & set(request.fixturenames) or (
        marker and marker.kwargs.get("transaction")
    ):
        forget_messages()


@pytest.fixture
def worker(transactional_db):
    with running_worker() as process:
        yield process


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        return taken.getsockname()[1]


def is_listening(port):
    with socket.socket() as line:
        return line.connect_ex(("127.0.0.1", port)) == 0
