from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.core.exceptions import ValidationError
from django.db import connection
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from decision_support.accounts.models import ApiToken, User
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


def issue(admin, user, **entries):
    fields = {f"token-{name}": value for name, value in entries.items()}
    return admin.post(reverse("accounts:issue_token", args=[user.pk]), fields, follow=True)


def test_an_account_has_several_tokens_and_each_works_until_it_is_revoked(admin, person):
    gis, erp = (
        issue(admin, person("planner"), name=name).context["secret"]["token"] for name in ("GIS", "ERP")
    )
    assert api_status(gis) == 200
    assert list(ApiToken.objects.exclude(last_used=None).values_list("name", flat=True)) == ["GIS"]
    admin.post(reverse("accounts:revoke_token", args=[person("planner").pk, ApiToken.objects.first().pk]))
    assert (api_status(gis), api_status(erp)) == (401, 200)
    assert person("planner").changes.first().detail == f"GIS …{gis[-4:]}"


def test_a_token_works_through_its_last_day(admin, person):
    today = timezone.localdate()
    assert "has passed" in issue(admin, person("planner"), valid_until=today - timedelta(1)).text
    key = issue(admin, person("planner"), valid_until=today).context["secret"]["token"]
    assert api_status(key) == 200
    ApiToken.objects.update(valid_until=today - timedelta(1))
    assert api_status(key) == 401


def test_a_new_token_or_password_is_never_written_to_the_database(admin, person):
    written = []

    def note(execute, sql, params, *more):
        written.append(repr(params))
        return execute(sql, params, *more)

    for route in ("accounts:issue_token", "accounts:reset_password"):
        with connection.execute_wrapper(note):
            onward = admin.post(reverse(route, args=[person("planner").pk]))
        written += [repr(session.get_decoded()) for session in Session.objects.all()]
        (secret,) = admin.get(onward.url).context["secret"].values()
        assert secret not in " ".join(written)


def test_reactivating_a_person_revives_none_of_their_sign_ins(admin, person, client_as):
    left_in_a_drawer = client_as("planner")
    edit(admin, person("planner"), is_active="")
    edit(admin, person("planner"), is_active="on")
    assert left_in_a_drawer.get(reverse("pipes:networks")).status_code == 302
    assert client_as("planner").get(reverse("pipes:networks")).status_code == 200


def test_a_deactivated_person_loses_session_token_and_sign_in(admin, person, client_as, api_as):
    browser, program = client_as("planner"), api_as("planner")
    edit(admin, person("planner"), is_active="")
    assert browser.get(reverse("pipes:networks")).status_code == 302
    assert program.get("/api/v1/networks/").status_code == 401
    assert not signs_in("planner", PASSWORD)
    log = person("planner").changes.values_list("action", "by__username")
    assert list(log)[:2] == [("token_revoked", "admin"), ("deactivated", "admin")]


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
