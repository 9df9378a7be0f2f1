import socket
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from decision_support.operations import health


class Command(BaseCommand):
    help = "Say whether the database, disk, broker, workers and scheduler are well. Fails if one is not."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "part", nargs="?", choices=["worker", "scheduler"], help="check only this part, on this machine"
        )

    def handle(self, *args: Any, part: str | None, **options: Any) -> None:
        parts = {part: health.check(socket.gethostname())[part]} if part else health.check()
        for name, alive in parts.items():
            self.stdout.write(f"{name}: {'up' if alive else 'full' if name == 'disk' else 'down'}")
        for warning in () if part else health.warnings():
            self.stderr.write(warning, str)
        if down := [name for name, alive in parts.items() if not alive]:
            raise CommandError(f"Not running: {', '.join(down)}.")
