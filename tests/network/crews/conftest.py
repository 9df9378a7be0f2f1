import socket
import threading

import pytest
from django.core.servers.basehttp import WSGIRequestHandler


class Signal:
    """The way to the live server, which a test can cut, for the page and its service worker alike."""

    def __init__(self, application):
        self.application = application
        self.down = self.loses_answers = False
        self.stored = threading.Event()  # the server has dealt with an entry
        self.answering = threading.Event()
        self.answering.set()

    def __call__(self, environ, start_response):
        is_entry = environ["PATH_INFO"] == "/crew/entries/"
        if not self.down:
            response = self.application(environ, start_response)
            if not is_entry:
                return response
            self.stored.set()
            self.answering.wait(60)
            if not self.loses_answers:
                return response
            response.close()
        environ["socket"].shutdown(socket.SHUT_RDWR)
        raise ConnectionAbortedError


@pytest.fixture
def signal(live_server, monkeypatch):
    environ_of, server = WSGIRequestHandler.get_environ, live_server.thread.httpd
    monkeypatch.setattr(WSGIRequestHandler, "get_environ", lambda x: environ_of(x) | {"socket": x.connection})
    monkeypatch.setattr(server, "application", Signal(server.application))
    yield server.application
    server.application.answering.set()
