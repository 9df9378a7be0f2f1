"""Who may use each route. The table states docs/roles.md apart from the views, and real requests check it."""

import pytest
from django.db import transaction
from django.test import Client
from rest_framework.test import APIClient

from decision_support.accounts.models import User
from network.history.models import ChangeSet
from tests.support.routes import CHANGE_SET, KEY, all_routes, make_one_of_everything

ADMINS = {"admin"}
PLANNERS = ADMINS | {"planner"}
AUTHOR = PLANNERS | {"crew"}  # the crew that entered the record
CREWS = AUTHOR | {"another crew"}
STAFF = CREWS | {"manager"}
ANYONE = STAFF | {"nobody"}

#: Who may look, who may send a change, and the routes that this holds for, by namespace.
RULES = [
    (ANYONE, ANYONE, {"": "set_language", "accounts": "sign_in sign_out", "operations": "health"}),
    (
        STAFF,
        STAFF,  # These only show things, or change the person's own password.
        {
            "": "home",
            "accounts": "profile",
            "api": "schema docs job-list job-detail assessment-list assessment-detail assessment-run-list "
            "assessment-run-detail plan-diagnostic-list plan-diagnostic-detail plan-item-list "
            "plan-item-detail scenario-plan scenario-workbook study-export backtest-detail damage-photo "
            "breaker-condition-list",
            "assessment": "freshness",
            "breakers": "register log types",
            "card": "section summary evidence history parameters",
            "equipment": "fleet xlsx csv freshness card model version tuning references",
            "history": "index change record job",
            "jobs": "progress",
            "overview": "dashboard map map_data geojson quality",
            "pipes": "networks sections damages inserts diagnostics replacements "
            "damage insert diagnostic replacement photo",
            "planning": "index compare summary replacements inspections report export map map_data",
            "pricing": "prices",
            "priorities": "list xlsx csv",
            "studies": "index export inputs",
        },
    ),
    (
        STAFF,
        CREWS,
        {
            "api": "damage-list damage-bulk insert-list insert-bulk diagnostic-list diagnostic-bulk "
            "logentry-list logentry-bulk"
        },
    ),
    (STAFF, AUTHOR, {"api": "damage-detail insert-detail diagnostic-detail logentry-detail"}),
    (
        CREWS,
        CREWS,
        {"pipes": "find damage_add insert_add diagnostic_add", "card": "add_damage", "breakers": "add_entry"},
    ),
    (
        AUTHOR,
        AUTHOR,
        {
            "breakers": "edit_entry delete_entry",
            "history": "undo",
            "pipes": "damage_edit damage_delete insert_edit insert_delete diagnostic_edit diagnostic_delete",
        },
    ),
    (
        STAFF,
        PLANNERS,
        {
            "api": "network-list network-detail section-list section-detail section-bulk replacement-list "
            "replacement-detail replacement-bulk backtest-list scenario-list scenario-detail "
            "scenario-approve scenario-copy scenario-solve pin-list pin-detail plan-item-done "
            "decision-list decision-detail study-list study-detail breakertype-list breakertype-bulk "
            "breakertype-detail breaker-list breaker-bulk breaker-detail breaker-model-list "
            "breaker-model-activate breaker-model-cluster breaker-model-tune price-list price-detail "
            "diagnostic-option-list diagnostic-option-detail assessment-settings-list "
            "assessment-settings-detail",
            "backtest": "index run",
            "planning": "pins",
            "studies": "study",
        },
    ),
    (
        PLANNERS,
        PLANNERS,
        {
            "breakers": "add_breaker edit_breaker delete_breaker add_type edit_type delete_type",
            "equipment": "editor cluster tune activate",
            "pricing": "edit_prices add_price confirm edit_settings delete_price edit_option",
            "importing": "index template upload refused",
            "pipes": "network_add network_edit network_delete section_add section_edit section_delete "
            "replacement_add replacement_edit replacement_delete",
            "planning": "add edit solve copy approve delete unpin done decide withdraw",
            "studies": "of_files of_network delete",
        },
    ),
    (
        ADMINS,
        ADMINS,
        {"accounts": "people add person reset_password issue_token revoke_token", "operations": "jobs retry"},
    ),
]
EXPECTED = {
    f"{namespace}:{name}".lstrip(":"): (look, change)
    for look, change, routes in RULES
    for namespace, names in routes.items()
    for name in names.split()
}
ARGUMENTS = {
    "history:change": {"pk": CHANGE_SET},
    "history:undo": {"pk": CHANGE_SET},
    "history:record": {"label": "pipes.damage"},
    "studies:of_files": {"kind": "lifetimes"},
    "studies:of_network": {"kind": "lifetimes"},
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
                response = client.generic(method, route.url(**ARGUMENTS.get(route.name, {})))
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
