"""Sources for the content security policy."""

from urllib.parse import urlsplit


def origin_of(tile_url: str) -> str:
    """The origin of a Leaflet tile template, with its ``{s}`` subdomain as a wildcard."""
    parts = urlsplit(tile_url)
    return f"{parts.scheme}://{parts.netloc.replace('{s}', '*')}" if parts.netloc else "'self'"
