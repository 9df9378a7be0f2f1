"""Where a request comes from."""

from ipaddress import ip_address

from django.conf import settings
from django.http import HttpRequest


def client_address(request: HttpRequest) -> str | None:
    """Each trusted proxy adds the address that it saw to X-Forwarded-For. What stands before those is
    the client's own word."""
    nearest = request.META.get("REMOTE_ADDR")
    seen = request.headers.get("X-Forwarded-For", "").split(",")
    if not 0 < settings.TRUSTED_PROXIES <= len(seen):
        return nearest
    address = seen[-settings.TRUSTED_PROXIES].strip()
    if address.startswith("[") or address.count(":") == 1:  # some proxies add the port
        address = address.rpartition("]" if address.startswith("[") else ":")[0].lstrip("[")
    try:
        return str(ip_address(address.partition("%")[0]))
    except ValueError:
        return nearest
