"""Single sign-on, as the environment describes it."""

from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured

ROLES = ("manager", "crew", "planner", "admin")  # each can do all that those before it can


@dataclass(frozen=True)
class Grant:
    group: str
    role: str
    network: str  # its name; empty for all


@dataclass(frozen=True)
class SignOn:
    issuer: str
    client_id: str
    client_secret: str
    grants: tuple[Grant, ...]
    groups_claim: str = "groups"
    scopes: str = "openid profile email"
    authority: str = ""


def read_sign_on(env: environ.Env) -> SignOn | None:
    if not (issuer := env.str("SIPPR_OIDC_ISSUER", default="")):
        return None
    address = urlsplit(issuer)
    if address.scheme != "https" and address.hostname not in ("localhost", "127.0.0.1", "::1"):
        raise ImproperlyConfigured("SIPPR_OIDC_ISSUER must start with https://")
    if (authority := env.str("SIPPR_OIDC_CA_FILE", default="")) and not Path(authority).is_file():
        raise ImproperlyConfigured(f"SIPPR_OIDC_CA_FILE names {authority}, which is not a file")
    return SignOn(
        issuer,
        env.str("SIPPR_OIDC_CLIENT_ID"),
        env.str("SIPPR_OIDC_CLIENT_SECRET"),
        read_grants(env.str("SIPPR_OIDC_ROLES")),
        env.str("SIPPR_OIDC_GROUPS_CLAIM", default="") or SignOn.groups_claim,
        env.str("SIPPR_OIDC_SCOPES", default="") or SignOn.scopes,
        authority and str(Path(authority).resolve()),
    )


def read_grants(text: str) -> tuple[Grant, ...]:
    """``GROUP=ROLE`` or ``GROUP=ROLE@NETWORK``, with semicolons between: a directory's names have commas."""
    grants = []
    for entry in filter(str.strip, text.split(";")):
        group, _equals, given = (part.strip() for part in entry.rpartition("="))
        role, at, network = (part.strip() for part in given.partition("@"))
        if not group or role not in ROLES or (at and (not network or role == "admin")):
            raise ImproperlyConfigured(
                f'"{entry.strip()}" in SIPPR_OIDC_ROLES is not GROUP=ROLE or GROUP=ROLE@NETWORK, '
                f"with one of the roles {', '.join(ROLES)}; an admin has no network"
            )
        grants.append(Grant(group, role, network))
    if not grants:
        raise ImproperlyConfigured("SIPPR_OIDC_ROLES gives no group a role")
    return tuple(grants)
