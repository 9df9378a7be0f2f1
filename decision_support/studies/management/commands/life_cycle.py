from pathlib import Path

from django.core.management import CommandParser

from decision_support.studies.management.study_command import StudyCommand
from decision_support.studies.models import Kind


class Command(StudyCommand):
    help = "Fit the hazard by age, constant and then wearing out. Fields: year, installed."
    kind = Kind.LIFE_CYCLE

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--mileage",
            type=Path,
            metavar="FILE",
            help="fields: report_year, installed_from, installed_to, length",
        )
        parser.add_argument("--knee", type=int, metavar="AGE", help="by default, as the data suggest")
        parser.add_argument("--bin-width", type=int, metavar="YEARS", help="the narrowest bin of ages")
        parser.add_argument(
            "--segment-length", type=float, metavar="METRES", help="for the reliability; 1000 by default"
        )
