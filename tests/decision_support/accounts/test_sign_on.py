import pytest
import requests
from django.core.exceptions import ImproperlyConfigured, ValidationError
from django.test import Client

from decision_support.accounts.models import User
from decision_support.accounts.people import change_person, reset_password
from decision_support.site.sign_on_settings import Grant, SignOn, read_grants
from tests.support.people import PASSWORD, token_for
from tests.support.provider import CLIENT, SECRET, running_provider, signing_key
from tests.support.records import make_network

ROLES = "it=admin; directors=manager; engineers=planner; north crews=crew@north"


@pytest.fixture
def provider(db, settings, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with running_provider() as running:
        settings.SIGN_ON = SignOn(running.issuer, CLIENT, SECRET, read_grants(ROLES))
        running.claims = {"sub": "7", "preferred_username": "olga", "name": "Ольга", "groups": ["engineers"]}
        yield running


def way_back(browser, start="/sign-on/"):
    return requests.get(browser.get(start).url, allow_redirects=False, timeout=10).headers["Location"]


def sign_on(start="/sign-on/"):
    browser = Client()
    return browser, browser.get(way_back(browser, start), follow=True)


def is_in(browser):
    return browser.get("/profile/").status_code == 200


def test_the_first_sign_on_makes_the_account_and_leads_to_the_page_that_was_wanted(provider, client):
    assert "/sign-on/?next=/history/" in client.get("/history/", follow=True).text
    browser, page = sign_on("/sign-on/?next=/history/")
    olga = User.objects.get()
    assert page.request["PATH_INFO"] == "/history/"
    assert (olga.username, str(olga), olga.role, olga.has_usable_password()) == (
        "olga",
        "Ольга",
        "planner",
        False,
    )
    assert browser.session.get_expiry_age() <= 12 * 3600
    with pytest.raises(ValidationError, match="single sign-on"):
        reset_password(olga, None)


@pytest.mark.parametrize(
    ("groups", "role", "by_network"),
    [
        (["directors", "it", "choir"], "admin", None),
        (["north crews"], "manager", {"north": "crew"}),
        (["north crews", "directors"], "manager", {"north": "crew", "south": "manager"}),
        (["north crews", "engineers"], "planner", None),
    ],
)
def test_each_sign_on_takes_the_roles_from_the_groups(provider, groups, role, by_network):
    ids = {name: str(make_network(name).pk) for name in ("north", "south")}
    sign_on()
    provider.claims["groups"] = groups
    assert is_in(sign_on()[0])
    olga = User.objects.get()
    assert (olga.role, olga.network_roles) == (
        role,
        by_network and {ids[x]: by_network[x] for x in by_network},
    )


def test_someone_left_with_no_group_is_refused_and_loses_their_sign_ins_and_tokens(provider):
    earlier, _ = sign_on()
    token_for(User.objects.get())
    provider.claims["groups"] = ["choir"]
    for _ in range(6):
        browser, page = sign_on()
    assert "None of your groups" in page.text
    assert (is_in(browser), is_in(earlier), User.objects.get().tokens.count()) == (False, False, 0)
    provider.claims |= {"sub": "8", "groups": ["it"]}
    assert is_in(sign_on()[0]), "those refusals locked nobody else out"


def test_a_deactivated_account_stays_out_whatever_its_groups(provider):
    sign_on()
    User.objects.update(is_active=False)
    browser, page = sign_on()
    assert ("deactivated" in page.text, is_in(browser)) == (True, False)


def test_the_local_admin_is_not_taken_over_by_name_and_cannot_be_removed(provider, person):
    admin = person("admin")
    provider.claims |= {"preferred_username": "Admin", "groups": ["it"]}
    sign_on()
    assert User.objects.get(identity__endswith=" 7").username == "Admin-2"
    admin.is_active = False
    with pytest.raises(ValidationError, match="only active admin"):
        change_person(admin, None)


def test_a_password_works_with_the_provider_away(provider, person, client):
    person("admin")
    provider.shutdown()
    provider.server_close()
    assert "does not answer" in client.get("/sign-on/", follow=True).text
    client.post("/sign-in/", {"username": "admin", "password": PASSWORD})
    assert is_in(client)


@pytest.mark.parametrize(
    "fault",
    [
        {"in_token": {"aud": "another client"}},
        {"in_token": {"iss": "https://another.example"}},
        {"in_token": {"exp": 1}},
        {"in_token": {"nonce": "of another sign-in"}},
        {"in_token": {"sub": "someone else"}},
        {"signing": {"key": "another", "algorithm": "RS256"}},
        {"signing": {"key": SECRET * 2, "algorithm": "HS256"}},
        {"signing": {"key": None, "algorithm": "none"}},
    ],
    ids=str,
)
def test_a_token_that_is_not_right_signs_nobody_in(provider, fault):
    vars(provider).update(fault)
    if provider.signing["key"] == "another":
        provider.signing = provider.signing | {"key": signing_key("another")}
    _, page = sign_on()
    assert "did not succeed" in page.text
    assert not User.objects.exists()


def test_the_way_back_works_once_and_only_in_the_browser_that_set_out(provider):
    browser, other = Client(), Client()
    address = way_back(browser)
    assert "did not succeed" in other.get(address, follow=True).text
    browser.get(address)
    assert (is_in(browser), is_in(other)) == (True, False)
    assert "did not succeed" in browser.get(address, follow=True).text


def test_it_is_off_unless_set(db, client):
    assert "/sign-on/" not in client.get("/sign-in/").text
    assert client.get("/sign-on/").status_code == 404


def test_a_directorys_group_names_are_read_and_a_mistake_stops_the_start():
    assert read_grants("CN=Crews,DC=city=crew@Сеть 1;") == (Grant("CN=Crews,DC=city", "crew", "Сеть 1"),)
    for wrong in ("it=root", "admin", "it=admin@north", "crews=crew@", ""):
        with pytest.raises(ImproperlyConfigured, match="SIPPR_OIDC_ROLES"):
            read_grants(wrong)
