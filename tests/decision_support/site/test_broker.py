"""A real Redis behind TLS, reached as Celery and the health check reach it."""

import shutil
import subprocess

import kombu
import pytest
import redis
from django.core.exceptions import ImproperlyConfigured

from decision_support.site.broker import verified
from tests.support.certificates import self_signed
from tests.support.worker import free_port, is_listening, wait_for


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    if not shutil.which("redis-server"):
        pytest.skip("redis-server is not installed")
    folder, port = tmp_path_factory.mktemp("tls"), free_port()
    certificate, key = self_signed(folder)
    options = {"bind": "127.0.0.1", "port": 0, "tls-port": port, "tls-auth-clients": "no", "save": ""}
    options |= {"tls-cert-file": certificate, "tls-key-file": key, "dir": folder}
    words = [str(word) for name, value in options.items() for word in (f"--{name}", value)]
    with subprocess.Popen(["redis-server", *words], stdout=subprocess.DEVNULL) as process:
        try:
            wait_for(lambda: is_listening(port), "Redis", seconds=30)
            yield port, str(certificate)
        finally:
            process.kill()


def by_celery(url):
    with kombu.Connection(url, transport_options={"max_retries": 0}) as connection:
        connection.ensure_connection(max_retries=0)


def by_health(url):
    redis.Redis.from_url(url, retry=None).ping()


@pytest.mark.parametrize("connect", [by_celery, by_health])
def test_the_certificate_is_verified_unless_the_address_says_otherwise(server, connect):
    port, authority = server
    connect(verified(f"rediss://localhost:{port}/0", authority))
    connect(verified(f"rediss://localhost:{port}/0?ssl_cert_reqs=CERT_NONE"))
    for unknown in (
        verified(f"rediss://localhost:{port}/0"),
        verified(f"rediss://127.0.0.1:{port}/0", authority),
    ):
        with pytest.raises((redis.ConnectionError, kombu.exceptions.OperationalError), match="verify failed"):
            connect(unknown)


def test_a_misspelt_option_or_a_missing_authority_stops_the_start(tmp_path):
    with pytest.raises(ImproperlyConfigured, match="ssl_cert_reqs"):
        verified("rediss://localhost/0?ssl_cert_reqs=requierd")
    with pytest.raises(ImproperlyConfigured, match="not a file"):
        verified("rediss://localhost/0", str(tmp_path / "absent.pem"))
