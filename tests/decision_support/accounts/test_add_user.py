import pytest
from django.core.management import call_command

pytestmark = pytest.mark.django_db


def test_the_printed_password_and_token_both_work(client, capsys):
    call_command("add_user", "ivanova", "--role=planner", "--token")
    *_, password, token = capsys.readouterr().out.splitlines()
    assert client.get("/api/v1/jobs/").status_code == 401
    assert client.get("/api/v1/jobs/", headers={"Authorization": f"Token {token}"}).status_code == 200
    assert (
        client.post("/sign-in/", {"username": "ivanova", "password": password.split()[-1]}).status_code == 302
    )
