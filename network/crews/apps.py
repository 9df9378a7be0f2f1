from typing import Any

from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_out
from django.http import HttpRequest
from django.middleware.csrf import rotate_token


def _mark_the_leaving(request: HttpRequest | None = None, **kwargs: Any) -> None:
    """Signing in changes the CSRF cookie, and so must signing out.

    With no connection, that cookie is how the damage form knows that the phone has changed hands. A sign-in
    that merely expires leaves it alone, and its owner goes on working.
    """
    if request is not None:
        rotate_token(request)


class CrewsConfig(AppConfig):
    name = "network.crews"

    def ready(self) -> None:
        user_logged_out.connect(_mark_the_leaving)
