"""Talking to the provider: the code flow with PKCE, at the addresses that it publishes."""

from typing import Any

import jwt
import requests
from django.conf import settings
from django.contrib.auth.backends import ModelBackend
from django.core.cache import cache
from django.http import HttpRequest
from mozilla_django_oidc.auth import OIDCAuthenticationBackend

from decision_support.accounts.models import User
from decision_support.accounts.sign_on.identities import account_for, configured

TIMEOUT_SECONDS = 10
CLOCK_SKEW_SECONDS = 60
# Only those with a public key: under the others, whoever knows the client's secret can sign.
ALGORITHMS = [f"{kind}{bits}" for kind in ("RS", "PS", "ES") for bits in (256, 384, 512)]


def description() -> dict[str, Any]:
    """Fetched when someone signs on, so that SIPPR starts, and passwords work, with the provider away."""
    issuer = configured().issuer

    def fetch() -> dict[str, Any]:
        address = f"{issuer.rstrip('/')}/.well-known/openid-configuration"
        answer = requests.get(address, timeout=TIMEOUT_SECONDS, verify=configured().authority or True)
        answer.raise_for_status()
        if (named := answer.json()["issuer"]).rstrip("/") != issuer.rstrip("/"):
            raise ValueError(f"the provider calls itself {named}, and SIPPR_OIDC_ISSUER is {issuer}")
        return answer.json()

    return cache.get_or_set(f"sign-on:{issuer}", fetch, timeout=3600)  # type: ignore[return-value]


def library_setting(name: str, *default: Any) -> Any:
    """What mozilla-django-oidc would look for in Django's settings."""
    own, provider = configured(), description()
    methods = provider.get("token_endpoint_auth_methods_supported", ["client_secret_basic"])
    known = {
        "OIDC_OP_AUTHORIZATION_ENDPOINT": provider["authorization_endpoint"],
        "OIDC_OP_TOKEN_ENDPOINT": provider["token_endpoint"],
        "OIDC_OP_JWKS_ENDPOINT": provider["jwks_uri"],
        "OIDC_OP_USER_ENDPOINT": provider.get("userinfo_endpoint"),
        "OIDC_RP_CLIENT_ID": own.client_id,
        "OIDC_RP_CLIENT_SECRET": own.client_secret,
        "OIDC_RP_SCOPES": own.scopes,
        "OIDC_TOKEN_USE_BASIC_AUTH": "client_secret_post" not in methods,
        "OIDC_AUTHENTICATION_CALLBACK_URL": "accounts:signed_on",
        "OIDC_USE_PKCE": True,
        "OIDC_TIMEOUT": TIMEOUT_SECONDS,
        "OIDC_VERIFY_SSL": own.authority or True,
        "LOGIN_REDIRECT_URL": settings.LOGIN_REDIRECT_URL,
    }
    return known.get(name, *default)


class _Exchange(OIDCAuthenticationBackend):
    get_settings = staticmethod(library_setting)

    def verify_token(self, token: str, **kwargs: Any) -> dict[str, Any]:
        """The library checks neither who issued a token nor for whom."""
        claims = jwt.decode(
            token,
            self.retrieve_matching_jwk(token),
            algorithms=ALGORITHMS,
            audience=self.OIDC_RP_CLIENT_ID,
            issuer=description()["issuer"],
            leeway=CLOCK_SKEW_SECONDS,
            options={"require": ["sub", "exp"] if "nonce" in kwargs else ["sub"]},
        )
        if "nonce" in kwargs and claims.get("nonce") != kwargs["nonce"]:
            raise ValueError("the token was issued for another sign-in")
        return claims

    def get_or_create_user(self, access_token: str, id_token: str, payload: dict[str, Any]) -> User:
        more = self.get_userinfo(access_token, id_token, payload) if self.OIDC_OP_USER_ENDPOINT else payload
        if more["sub"] != payload["sub"]:
            raise ValueError("the user info is of someone other than the token")
        return account_for(more | payload)


class SignOnBackend(ModelBackend):
    """It raises where others return None. Counted as wrong passwords, a few people's refusals would lock
    their whole office out."""

    def authenticate(self, request: HttpRequest | None, *args: Any, **kwargs: Any) -> User | None:
        if settings.SIGN_ON is None or "nonce" not in kwargs:
            return None
        if (person := _Exchange().authenticate(request, **kwargs)) is None:
            raise ValueError("the provider sent no code")
        return person
