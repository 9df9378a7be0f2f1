import socket
from types import SimpleNamespace

import pytest

from decision_support.launcher.listening import names_of, url_of


def bound_to(address, family=socket.AF_INET):
    return SimpleNamespace(getsockname=lambda: (address, 8000), family=family)


@pytest.mark.parametrize(
    ("address", "url"), [("0.0.0.0", "http://127.0.0.1:8000/"), ("::", "http://[::1]:8000/")]
)
def test_the_printed_address_is_one_that_a_browser_can_open(address, url):
    assert url_of(bound_to(address)) == url


def test_the_machines_own_name_is_allowed_only_beyond_loopback():
    assert names_of(bound_to("127.0.0.1"), "localhost") == ["localhost", "127.0.0.1"]
    assert {socket.gethostname(), "127.0.0.1"} <= set(names_of(bound_to("0.0.0.0"), "0.0.0.0"))
