from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError, CommandParser
from rest_framework.authtoken.models import Token

from decision_support.accounts import people
from decision_support.accounts.models import Role, User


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
        if token and not (user.is_active or reset_password):
            raise CommandError(f"{name} is deactivated. Add --reset-password to let them in again.")
        user.role, password = role, None
        try:
            if user.pk is None:
                password = people.add_person(user, None)
            else:
                user.is_active = user.is_active or reset_password
                people.change_person(user, None)
                password = people.reset_password(user, None) if reset_password else None
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from error
        self.stdout.write(f"User: {user.username} ({role})")
        if password:
            self.stdout.write(f"Password: {password}")
        if token:
            issued = Token.objects.filter(user=user).first()
            self.stdout.write(issued.key if issued else people.issue_token(user, None))
