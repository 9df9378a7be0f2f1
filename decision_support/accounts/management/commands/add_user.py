from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from decision_support.accounts import people
from decision_support.accounts.models import NETWORK_ROLES, ApiToken, Role, User
from network.pipes.current import named_network


class Command(BaseCommand):
    help = "Add a person with a random password, or change the role of one who exists."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name")
        parser.add_argument("--role", choices=Role.values, required=True)
        limits = parser.add_mutually_exclusive_group()
        limits.add_argument(
            "--network",
            action="append",
            metavar="NAME[=ROLE]",
            help="keep the person to this network, with --role unless another is given; may be repeated",
        )
        limits.add_argument("--all-networks", action="store_true", help="lift such a limit")
        parser.add_argument("--token", action="store_true", help="print a new API token as the last line")
        parser.add_argument("--token-name", default="", metavar="TEXT", help="what the token is for")
        parser.add_argument(
            "--token-until", type=date.fromisoformat, metavar="YYYY-MM-DD", help="the token's last day"
        )
        parser.add_argument("--reset-password", action="store_true", help="give an existing person a new one")

    def handle(self, *args: Any, name: str, role: str, reset_password: bool, **options: Any) -> None:
        user = User.objects.filter(username=name).first() or User(username=name)
        token = _token_asked(user, options)
        if token and not (user.is_active or reset_password):
            message = _("%(name)s is deactivated. Add --reset-password to let them in again.")
            raise CommandError(message % {"name": name})
        user.role = role
        if options["network"]:
            user.network_roles = dict(_role_in(given, role) for given in options["network"])
        elif options["all_networks"] or role == Role.ADMIN:
            user.network_roles = None
        try:
            with transaction.atomic():
                password = _store(user, reset_password)
                key = people.issue_token(token, None) if token else None
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from error
        self.stdout.write(f"User: {user.username} ({role})")
        if user.network_roles is not None:
            held = "; ".join(f"{network}: {label}" for network, label in user.roles_in_words) or "none"
            self.stdout.write(f"Networks: {held}")
        if password:
            self.stdout.write(f"Password: {password}")
        if key:
            self.stdout.write(key)


def _token_asked(user: User, options: dict[str, Any]) -> ApiToken | None:
    name, until = options["token_name"], options["token_until"]
    if until and until < timezone.localdate():
        raise CommandError(f"--token-until: {_('That day has passed.')}")
    return ApiToken(person=user, name=name, valid_until=until) if options["token"] or name or until else None


def _role_in(given: str, usual: str) -> tuple[str, str]:
    name, _equals, role = given.rpartition("=")
    if role not in NETWORK_ROLES or not name:
        name, role = given, usual
    return str(named_network(name).pk), role


def _store(user: User, reset_password: bool) -> str | None:
    if user.pk is None:
        return people.add_person(user, None)
    user.is_active = user.is_active or reset_password
    people.change_person(user, None)
    return people.reset_password(user, None) if reset_password else None
