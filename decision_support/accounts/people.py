"""What can be done to an account, from the People pages or the command line. Each step is logged."""

from axes.utils import reset as lift_sign_in_lock
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.crypto import get_random_string
from django.utils.translation import gettext as _
from rest_framework.authtoken.models import Token

from decision_support.accounts.models import Action, Role, User


def random_password() -> str:
    """About 80 bits, with no letters that are easily mistaken for each other."""
    return get_random_string(16, "abcdefghjkmnpqrstuvwxyz23456789")


def log(person: User, action: Action, by: User | None) -> None:
    person.changes.create(action=action, by=by, role=person.role)


@transaction.atomic
def add_person(person: User, by: User | None) -> str:
    """Store a new person, and return their first password."""
    password = random_password()
    person.set_password(password)
    person.full_clean()
    person.save()
    log(person, Action.ADDED, by)
    return password


@transaction.atomic
def change_person(person: User, by: User | None) -> None:
    """Store a person's name, role and activity, unless that would leave nobody to manage people."""
    # Locked in one order, so that two admins who demote each other at once cannot both succeed.
    admins = (
        User.objects.filter(role=Role.ADMIN, is_active=True).order_by("pk").select_for_update(no_key=True)
    )
    if list(admins) == [person] and not (person.is_active and person.role == Role.ADMIN):
        raise ValidationError(_("This is the only active admin. Make someone else an admin first."))
    before = User.objects.get(pk=person.pk)
    person.save(update_fields=["first_name", "last_name", "role", "is_active"])
    if person.get_full_name() != before.get_full_name():
        log(person, Action.RENAMED, by)
    if person.role != before.role:
        log(person, Action.ROLE, by)
    if person.is_active != before.is_active:
        log(person, Action.ACTIVATED if person.is_active else Action.DEACTIVATED, by)
    if not person.is_active:
        revoke_token(person, by)


@transaction.atomic
def reset_password(person: User, by: User | None) -> str:
    """A new random password. It ends the person's sessions, and lets them sign in at once."""
    password = random_password()
    person.set_password(password)
    person.save(update_fields=["password"])
    lift_sign_in_lock(username=person.username)
    log(person, Action.PASSWORD, by)
    return password


@transaction.atomic
def issue_token(person: User, by: User | None) -> str:
    """A new API token, in place of the one that the person had."""
    User.objects.select_for_update(no_key=True).get(pk=person.pk)
    revoke_token(person, by)
    log(person, Action.TOKEN_ISSUED, by)
    return Token.objects.create(user=person).key


def revoke_token(person: User, by: User | None) -> None:
    if Token.objects.filter(user=person).delete()[0]:
        log(person, Action.TOKEN_REVOKED, by)
