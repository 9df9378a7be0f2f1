"""From what the provider says of a person to their account and roles."""

import itertools
import re
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import F
from django.utils.translation import gettext as _

from decision_support.accounts import people
from decision_support.accounts.models import ABILITIES, Action, Role, User
from network.jobs.locks import lock_until_commit
from network.pipes.models import Network


class SignOnRefused(Exception):
    """The message is for the person."""


def configured() -> Any:
    """The settings of single sign-on, for code that runs only when it is on."""
    return settings.SIGN_ON


def account_for(claims: dict[str, Any]) -> User:
    """Found by issuer and subject alone. A name could be made to match a local admin's."""
    identity = f"{claims['iss']} {claims['sub']}"
    roles = _roles_of(_groups_in(claims))
    with transaction.atomic():
        lock_until_commit("sign-on")
        person = User.objects.filter(identity=identity).first()
        if roles is not None and (person is None or person.is_active):
            return _stored(person or User(identity=identity, username=_free_name(claims)), claims, *roles)
        if person and roles is None:
            User.objects.filter(pk=person.pk).update(sign_in_round=F("sign_in_round") + 1)
            people.revoke_tokens(person.tokens.all(), None)
    if roles is None:
        raise SignOnRefused(_("None of your groups has a role in SIPPR. Ask an admin."))
    raise SignOnRefused(_("This account is deactivated."))


def _stored(person: User, claims: dict[str, Any], role: str, by_network: dict[str, str] | None) -> User:
    person.role, person.network_roles = role, by_network
    person.first_name = _text(claims.get("given_name") or claims.get("name"))
    person.last_name = _text(claims.get("family_name")) if claims.get("given_name") else ""
    if person.pk:
        people.change_person(person, None, by_sign_on=True)
    else:
        person.set_unusable_password()
        person.save()
        people.log(person, Action.ADDED, None, by_sign_on=True)
    return person


def _groups_in(claims: dict[str, Any]) -> set[str]:
    name = configured().groups_claim
    found: Any = claims
    for key in [name] if name in claims else name.split("."):
        found = found.get(key) if isinstance(found, dict) else None
    return {group for group in (found if isinstance(found, list) else [found]) if isinstance(group, str)}


def _roles_of(groups: set[str]) -> tuple[str, dict[str, str] | None] | None:
    """The account's role and its ``network_roles``: the strongest that the groups give in each place."""
    grants = [grant for grant in configured().grants if grant.group in groups]
    if not grants:
        return None

    def strongest(network: str) -> str | None:
        held = [grant.role for grant in grants if grant.network in ("", network)]
        return max(held, key=lambda role: len(ABILITIES[role]), default=None)

    everywhere = strongest("")
    by_network = {str(x.pk): role for x in Network._base_manager.all() if (role := strongest(x.name))}
    if everywhere and set(by_network.values()) <= {everywhere}:
        return everywhere, None
    return everywhere or Role.MANAGER, by_network


def _text(claim: Any) -> str:
    return "".join(filter(str.isprintable, str(claim or "")))[:140]


def _free_name(claims: dict[str, Any]) -> str:
    given = _text(claims.get("preferred_username") or claims.get("email") or claims["sub"])
    wanted = re.sub(r"[^\w.@+-]", "_", User.normalize_username(given))[:140] or "user"
    names = itertools.chain([wanted], (f"{wanted}-{number}" for number in itertools.count(2)))
    return next(name for name in names if not User.objects.filter(username__iexact=name).exists())
