from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.test import Client
from django.urls import reverse

from decision_support.accounts.models import User
from decision_support.accounts.people import change_person
from tests.support.forms import shown_values
from tests.support.people import PASSWORD


@pytest.fixture
def admin(client_as):
    return client_as("admin")


def signs_in(name, password):
    return (
        Client().post(reverse("accounts:sign_in"), {"username": name, "password": password}).status_code
        == 302
    )


def api_status(token):
    return Client().get("/api/v1/networks/", headers={"Authorization": f"Token {token}"}).status_code


def edit(admin, user, **entries):
    url = reverse("accounts:person", args=[user.pk])
    return admin.post(url, shown_values(admin.get(url)) | entries)


def test_a_new_person_gets_a_password_that_is_shown_once(admin):
    page = admin.post(reverse("accounts:add"), {"username": "бригада-1", "role": "crew"}, follow=True)
    password = page.context["secret"]["password"]
    assert password in page.text
    assert password not in admin.get(page.request["PATH_INFO"]).text
    assert signs_in("бригада-1", password)
    again = admin.post(reverse("accounts:add"), {"username": "бригада-1", "role": "admin"})
    assert list(again.context["form"].errors) == ["username"]


def test_a_token_works_until_it_is_replaced_or_revoked(admin, person):
    key = [person("planner").pk]
    issue = reverse("accounts:issue_token", args=key)
    first, second = (admin.post(issue, follow=True).context["secret"]["token"] for _ in "12")
    assert (api_status(first), api_status(second)) == (401, 200)
    admin.post(reverse("accounts:revoke_token", args=key))
    assert api_status(second) == 401


def test_a_deactivated_person_loses_session_token_and_sign_in(admin, person, client_as, api_as):
    browser, program = client_as("planner"), api_as("planner")
    edit(admin, person("planner"), is_active="")
    assert browser.get(reverse("pipes:networks")).status_code == 302
    assert program.get("/api/v1/networks/").status_code == 401
    assert not signs_in("planner", PASSWORD)
    log = person("planner").changes.values_list("action", "by__username")
    assert list(log) == [("token_revoked", "admin"), ("deactivated", "admin")]


@pytest.mark.parametrize("change", [{"role": "planner"}, {"is_active": ""}])
def test_the_last_admin_cannot_be_locked_out(admin, person, change):
    assert "only active admin" in edit(admin, person("admin"), **change).text
    person("admin", "second")
    assert edit(admin, person("admin"), **change).status_code == 302


def test_two_admins_cannot_both_step_down_at_once(transactional_db, person):
    def step_down(user):
        user.role = "manager"
        try:
            change_person(user, user)
        except ValidationError:
            return "refused"
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        outcomes = list(pool.map(step_down, [person("admin"), person("admin", "second")]))
    assert outcomes.count("refused") == User.objects.filter(role="admin").count() == 1


def test_a_stale_form_does_not_silently_give_back_a_role(admin, person):
    url = reverse("accounts:person", args=[person("planner").pk])
    opened = shown_values(admin.get(url))
    edit(admin, person("planner"), role="manager")
    asked = admin.post(url, opened | {"first_name": "Anna"})
    assert person("planner").role == "manager"
    admin.post(url, shown_values(asked))
    assert person("planner").first_name == "Anna"


def test_five_wrong_passwords_pause_that_name_until_an_admin_resets_it(admin, person):
    crew, _ = person("crew"), person("manager")
    for _ in range(5):
        assert not signs_in("crew", "wrong")
    paused = Client().post(reverse("accounts:sign_in"), {"username": "crew", "password": PASSWORD})
    assert paused.status_code == 429
    assert signs_in("manager", PASSWORD)
    page = admin.post(reverse("accounts:reset_password", args=[crew.pk]), follow=True)
    assert signs_in("crew", page.context["secret"]["password"])
    assert not signs_in("crew", PASSWORD)


def test_an_admin_who_resets_their_own_password_gets_to_read_it(admin, person):
    page = admin.post(reverse("accounts:reset_password", args=[person("admin").pk]), follow=True)
    assert signs_in("admin", page.context["secret"]["password"])


def test_changing_one_s_password_needs_the_old_one_and_ends_other_sessions(client_as):
    here, there, url = client_as("manager"), client_as("manager"), reverse("accounts:profile")
    new = {"new_password1": "a longer passphrase", "new_password2": "a longer passphrase"}
    assert here.post(url, new | {"old_password": "wrong"}).status_code == 200
    here.post(url, new | {"old_password": PASSWORD})
    assert (here.get(url).status_code, there.get(url).status_code) == (200, 302)
    assert signs_in("manager", "a longer passphrase")
