from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError, CommandParser

from network.pipes.models import Medium, Network

FIELDS = ("medium", "observed_from", "observed_to", "currency")


def year_or_empty(text: str) -> int | str:
    return int(text) if text else ""


class Command(BaseCommand):
    help = "Create a network, or change the given settings of one."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name")
        parser.add_argument("--medium", choices=Medium.values)
        for flag, empty in (("--observed-from", "the first damage's year"), ("--observed-to", "today")):
            parser.add_argument(flag, type=year_or_empty, metavar="YEAR", help=f'"" means {empty}')
        parser.add_argument("--currency", help="the label of amounts, such as RUB or CAD")

    def handle(self, *args: Any, name: str, **options: Any) -> None:
        network = Network.objects.filter(name=name).first() or Network(name=name)
        given = {
            field: None if options[field] == "" else options[field]
            for field in FIELDS
            if options[field] is not None
        }
        changed = network.pk is None or any(
            getattr(network, field) != value for field, value in given.items()
        )
        for field, value in given.items():
            setattr(network, field, value)
        try:
            network.full_clean()
        except ValidationError as error:
            causes = (f"{field}: {' '.join(texts)}" for field, texts in error.message_dict.items())
            raise CommandError("; ".join(causes)) from error
        if changed:
            network.save()
        start, end = network.observed_from or "the first damage", network.observed_to or "today"
        self.stdout.write(f"{network.name}: {network.medium}, records complete from {start} to {end}.")
