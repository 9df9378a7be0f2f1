"""The broker's address, made safe."""

from pathlib import Path
from urllib.parse import parse_qsl, urlencode

from django.core.exceptions import ImproperlyConfigured


def verified(url: str, authority: str = "") -> str:
    """Left to itself, Celery takes any certificate, and so it does when the option is misspelt."""
    if not url.startswith("rediss://"):
        return url
    address, _mark, query = url.partition("?")
    options = dict(parse_qsl(query))
    asked = options.get("ssl_cert_reqs", "required").lower().removeprefix("cert_")
    if asked not in ("required", "optional", "none"):
        raise ImproperlyConfigured("ssl_cert_reqs in REDIS_URL must be required, optional or none")
    options["ssl_cert_reqs"] = asked
    options.setdefault("ssl_check_hostname", "false" if asked == "none" else "true")
    if authority:
        if not Path(authority).is_file():
            raise ImproperlyConfigured(f"SIPPR_REDIS_CA_FILE names {authority}, which is not a file")
        options.setdefault("ssl_ca_certs", str(Path(authority).resolve()))
    return f"{address}?{urlencode(options)}"
