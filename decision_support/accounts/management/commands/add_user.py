from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError, CommandParser
from django.utils.crypto import get_random_string
from rest_framework.authtoken.models import Token

from decision_support.accounts.models import Role, User


def random_password() -> str:
    """About 80 bits, with no letters that are easily mistaken for each other."""
    return get_random_string(16, "abcdefghjkmnpqrstuvwxyz23456789")


class Command(BaseCommand):
    help = "Add a person with a random password, or change the role of one who exists."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name")
        parser.add_argument("--role", choices=Role.values, required=True)
        parser.add_argument("--token", action="store_true", help="print an API token as the last line")
        parser.add_argument("--reset-password", action="store_true", help="give an existing person a new one")

    def handle(
        self, *args: Any, name: str, role: str, token: bool, reset_password: bool, **options: Any
    ) -> None:
        user = User.objects.filter(username=name).first() or User(username=name)
        password = random_password() if reset_password or user.pk is None else None
        user.role = role
        if password:
            user.set_password(password)
            user.is_active = True
        try:
            user.full_clean()
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from error
        user.save()
        self.stdout.write(f"User: {user.username} ({role})")
        if password:
            self.stdout.write(f"Password: {password}")
        if token:
            self.stdout.write(Token.objects.get_or_create(user=user)[0].key)
