import re

import pytest
from django.utils import timezone

from decision_support.accounts.models import User
from decision_support.launcher.first_admin import how_to_sign_in
from decision_support.launcher.folder import DataFolder


@pytest.fixture
def start(db, tmp_path):
    return lambda: how_to_sign_in(DataFolder(tmp_path))


def test_the_first_password_is_repeated_until_it_has_been_used(start, tmp_path):
    first = start()
    admin = User.objects.get(username="admin", role="admin")
    assert admin.check_password(re.search(r"Password: (\S+)", first)[1])
    assert start() == first

    User.objects.update(last_login=timezone.now())
    assert start().endswith(" add_user admin --role admin --reset-password")
    assert not list(tmp_path.iterdir())


def test_a_password_that_was_replaced_is_not_shown(start):
    start()
    User.objects.update(password="another")
    assert "Password:" not in start()


def test_no_account_is_added_beside_an_admin(start, person):
    person("admin", "olga")
    assert "add_user olga" in start()
    assert User.objects.count() == 1


def test_someone_named_admin_is_not_promoted(start, person):
    person("crew", "admin")
    assert "Username: admin2" in start()
    assert User.objects.get(username="admin").role == "crew"
