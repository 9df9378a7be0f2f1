from typing import Any

from django.core.management import CommandError, CommandParser

from decision_support.studies.management.study_command import StudyCommand
from decision_support.studies.models import Kind


class Command(StudyCommand):
    help = "Bound the probability of each cause of the next failure. Fields: age, cause, count."
    kind = Kind.COMPETING_RISKS

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--merge",
            action="append",
            default=[],
            metavar="CAUSE=NAME",
            help="count a cause under another name",
        )
        parser.add_argument("--by", choices=["cause", "kind"], help="with --network: what to compare")

    def given_settings(self, options: dict[str, Any]) -> dict[str, Any]:
        pairs = [text.rpartition("=") for text in options["merge"]]
        if not all(cause.strip() and name.strip() for cause, _equals, name in pairs):
            raise CommandError("--merge takes CAUSE=NAME.")
        return {"merge": {cause: name for cause, _equals, name in pairs}}
