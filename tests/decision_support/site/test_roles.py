"""Who may use each route. roles/ states docs/roles.md apart from the views, and real requests check it."""

import pytest
from django.db import transaction
from django.test import Client
from rest_framework.test import APIClient

from decision_support.accounts.models import User
from network.history.models import ChangeSet
from tests.support.routes import KEY, all_routes, make_one_of_everything, role_files, route_arguments

ADMINS = {"admin"}
PLANNERS = ADMINS | {"planner"}
AUTHOR = PLANNERS | {"crew"}  # the crew that entered the record
CREWS = AUTHOR | {"another crew"}
STAFF = CREWS | {"manager"}
ANYONE = STAFF | {"nobody"}

GROUPS = {
    "admins": ADMINS,
    "planners": PLANNERS,
    "author": AUTHOR,
    "crews": CREWS,
    "staff": STAFF,
    "anyone": ANYONE,
}

#: The rules are keyed "who may look/who may send a change".
EXPECTED = {
    name: tuple(GROUPS[group] for group in rule.split("/"))
    for file in role_files()
    for rule, names in file["rules"].items()
    for name in names.split()
}


def test_every_route_has_a_written_rule():
    assert sorted(route.name for route in all_routes()) == sorted(EXPECTED)


@pytest.mark.parametrize("who", sorted(ANYONE))
def test_each_role_is_let_in_exactly_where_the_rules_say(person, client_as, api_as, who):
    make_one_of_everything(person("crew"))
    User.objects.create(pk=KEY, username="colleague")
    account = ("crew", "another") if who == "another crew" else (who,)
    browser, program = (Client(), APIClient()) if who == "nobody" else (client_as(*account), api_as(*account))
    session, changes, wrong = browser.cookies.output(header=""), ChangeSet.objects.count(), []
    for route in filter(lambda route: route.name in EXPECTED, all_routes()):
        for method in route.methods:
            browser.cookies.load(session)  # one of the routes signs out
            with transaction.atomic():
                client = program if route.is_api else browser
                response = client.generic(method, route.url(**route_arguments().get(route.name, {})))
                wrote = ChangeSet.objects.count() != changes
                transaction.set_rollback(True)
            allowed = who in EXPECTED[route.name][method != "GET"]
            if fault := _fault(response, allowed, who, wrote and (method == "GET" or who not in CREWS)):
                wrong.append(f"{method} {route.name}: {fault} ({response.status_code})")
    assert not wrong, "\n".join(wrong)


def _fault(response, allowed, who, wrote_unasked):
    to_sign_in = response.status_code == 401 or response.get("Location", "").startswith("/sign-in/?next=")
    if wrote_unasked:
        return "changed a record"
    if not allowed:
        return None if (to_sign_in if who == "nobody" else response.status_code == 403) else "was let in"
    return "was refused" if to_sign_in or response.status_code == 403 else None
