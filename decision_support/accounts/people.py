"""What can be done to an account, from the People pages or the command line. Each step is logged."""

import secrets
from typing import Any

from axes.utils import reset as lift_sign_in_lock
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils.crypto import get_random_string
from django.utils.translation import gettext as _

from decision_support.accounts.models import Action, ApiToken, Role, User, digest_of


def random_password() -> str:
    """About 80 bits, with no letters that are easily mistaken for each other."""
    return get_random_string(16, "abcdefghjkmnpqrstuvwxyz23456789")


def log(person: User, action: Action, by: User | None, **more: Any) -> None:
    person.changes.create(action=action, by=by, role=person.role, **more)


def _networks_of(person: User) -> str:
    if person.network_roles is None:
        return _("all networks")
    return "; ".join(f"{network}: {role.lower()}" for network, role in person.roles_in_words) or _(
        "no network"
    )


@transaction.atomic
def add_person(person: User, by: User | None) -> str:
    """Store a new person, and return their first password."""
    password = random_password()
    person.set_password(password)
    person.full_clean()
    person.save()
    log(person, Action.ADDED, by, detail="" if person.network_roles is None else _networks_of(person))
    return password


@transaction.atomic
def change_person(person: User, by: User | None, **noted: Any) -> None:
    """Store a person's name, roles and activity, unless that would leave nobody to manage people."""
    person.check_limits()
    # One who has a password: the sign-on provider may be away, or may drop its own.
    # Locked in one order, so that two admins who demote each other at once cannot both succeed.
    admins = (
        User.objects.filter(role=Role.ADMIN, is_active=True, identity="")
        .order_by("pk")
        .select_for_update(no_key=True)
    )
    if list(admins) == [person] and not (person.is_active and person.role == Role.ADMIN):
        raise ValidationError(
            _("This is the only active admin with a password. Make someone else an admin first.")
        )
    before = User.objects.select_for_update(no_key=True).get(pk=person.pk)
    # Either way, because someone deactivated by an earlier release still has sign-ins stored.
    person.sign_in_round = before.sign_in_round + (person.is_active != before.is_active)
    person.save(
        update_fields=["first_name", "last_name", "role", "network_roles", "is_active", "sign_in_round"]
    )
    if person.get_full_name() != before.get_full_name():
        log(person, Action.RENAMED, by, **noted)
    if person.role != before.role:
        log(person, Action.ROLE, by, **noted)
    if person.network_roles != before.network_roles:
        log(person, Action.NETWORKS, by, detail=_networks_of(person), **noted)
    if person.is_active != before.is_active:
        log(person, Action.ACTIVATED if person.is_active else Action.DEACTIVATED, by)
    if not person.is_active:
        revoke_tokens(person.tokens.all(), by)


@transaction.atomic
def reset_password(person: User, by: User | None) -> str:
    """A new random password. It ends the person's sessions, and lets them sign in at once."""
    if person.identity:
        raise ValidationError(_("This account uses single sign-on, and has no password here."))
    password = random_password()
    person.set_password(password)
    person.save(update_fields=["password"])
    lift_sign_in_lock(username=person.username)
    log(person, Action.PASSWORD, by)
    return password


@transaction.atomic
def issue_token(token: ApiToken, by: User | None) -> str:
    """Store a new token beside the person's others, and return its key, which is kept nowhere."""
    if not User.objects.select_for_update(no_key=True).get(pk=token.person.pk).is_active:
        raise ValidationError(_("This account is deactivated."))
    key = secrets.token_hex(20)
    token.person_id, token.digest, token.ending = token.person.pk, digest_of(key), key[-4:]
    token.full_clean()
    token.save()
    log(token.person, Action.TOKEN_ISSUED, by, detail=str(token))
    return key


@transaction.atomic
def revoke_tokens(tokens: QuerySet[ApiToken], by: User | None) -> None:
    for token in tokens:
        token.delete()
        log(token.person, Action.TOKEN_REVOKED, by, detail=str(token))
