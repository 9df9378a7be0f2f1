"""People of each role, and clients signed in as them."""

import pytest

PASSWORD = "correct horse battery"


@pytest.fixture
def person(db):
    """``person("crew")`` or ``person("crew", "second")``."""
    from decision_support.accounts.models import User

    def make(role, name=None):
        name = name or role
        return User.objects.filter(username=name).first() or User.objects.create_user(
            name, password=PASSWORD, role=role
        )

    return make


@pytest.fixture
def client_as(person):
    from django.test import Client

    def sign_in(role, name=None):
        client = Client()
        client.force_login(person(role, name), backend="django.contrib.auth.backends.ModelBackend")
        return client

    return sign_in


@pytest.fixture
def api_as(person):
    from rest_framework.authtoken.models import Token
    from rest_framework.test import APIClient

    def with_token(role, name=None):
        client = APIClient()
        token, _ = Token.objects.get_or_create(user=person(role, name))
        client.credentials(HTTP_AUTHORIZATION=f"Token {token.key}")
        return client

    return with_token
