"""The address that the web server listens on."""

import contextlib
import errno
import http.client
import ipaddress
import socket

import psutil

from decision_support.launcher.messages import LaunchError
from decision_support.launcher.messages import gettext as _


def listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise LaunchError(
                _(
                    "Port %(port)d on %(host)s is already in use; stop what uses it or choose another "
                    "with --port."
                )
                % {"port": port, "host": host}
            ) from None
        cause = str(error.strerror).partition(" (")[0]
        raise LaunchError(
            _("SIPPR cannot listen on %(host)s, port %(port)d (%(cause)s); choose another --host or --port.")
            % {"host": host, "port": port, "cause": cause}
        ) from None


def _in_url(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def _own_address(listener: socket.socket) -> tuple[str, int]:
    host, port = listener.getsockname()[:2]
    return {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host), port


def url_of(listener: socket.socket) -> str:
    host, port = _own_address(listener)
    return f"http://{_in_url(host)}:{port}/"


def names_of(listener: socket.socket, host: str) -> list[str]:
    """The names by which browsers can reach this socket: what SIPPR_ALLOWED_HOSTS is if nobody set it."""
    bound = ipaddress.ip_address(listener.getsockname()[0])
    names = [host, str(bound)]
    if not bound.is_loopback:
        names.append(socket.gethostname())
    if bound.is_unspecified:
        cards = psutil.net_if_addrs().values()
        names += [each.address for card in cards for each in card if each.family == listener.family]
    return [_in_url(name) for name in dict.fromkeys(names) if name]


def is_answered(listener: socket.socket) -> bool:
    connection = http.client.HTTPConnection(*_own_address(listener), timeout=1)
    try:
        with contextlib.closing(connection):
            connection.request("GET", "/health/")
            connection.getresponse().read()
    except (OSError, http.client.HTTPException):
        return False
    return True
