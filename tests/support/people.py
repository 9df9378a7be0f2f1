"""People of each role, and clients signed in as them."""

import pytest

PASSWORD = "correct horse battery"


def token_for(user, **fields):
    """A new token's key. It counts as just used, so that a test's count of queries does not vary."""
    from django.utils import timezone

    from decision_support.accounts.models import ApiToken
    from decision_support.accounts.people import issue_token

    return issue_token(ApiToken(person=user, **{"last_used": timezone.now(), **fields}), None)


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
    from rest_framework.test import APIClient

    def with_token(role, name=None, **token):
        client = APIClient()
        client.credentials(HTTP_AUTHORIZATION=f"Token {token_for(person(role, name), **token)}")
        return client

    return with_token
