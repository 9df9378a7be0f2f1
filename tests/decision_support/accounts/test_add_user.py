import pytest
from django.core.management import CommandError, call_command

from decision_support.accounts.models import User

pytestmark = pytest.mark.django_db


def test_the_printed_password_and_token_both_work(client, capsys):
    call_command("add_user", "ivanova", "--role=planner", "--token")
    *_, password, token = capsys.readouterr().out.splitlines()
    assert client.get("/api/v1/jobs/").status_code == 401
    assert client.get("/api/v1/jobs/", headers={"Authorization": f"Token {token}"}).status_code == 200
    assert (
        client.post("/sign-in/", {"username": "ivanova", "password": password.split()[-1]}).status_code == 302
    )


def test_a_name_that_differs_only_in_case_is_refused_as_on_the_page(db):
    call_command("add_user", "ivanova", "--role=planner")
    with pytest.raises(CommandError, match="that name already"):
        call_command("add_user", "Ivanova", "--role=admin")


def test_a_refused_token_leaves_the_role_as_it_was(db):
    person = User.objects.create(username="left", role="crew", is_active=False)
    with pytest.raises(CommandError, match="deactivated"):
        call_command("add_user", "left", "--role=admin", "--token")
    person.refresh_from_db()
    assert person.role == "crew"
