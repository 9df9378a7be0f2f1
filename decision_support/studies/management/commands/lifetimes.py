from django.core.management import CommandParser

from decision_support.studies.management.study_command import StudyCommand
from decision_support.studies.models import Kind


class Command(StudyCommand):
    help = (
        "Fit exponential and Weibull lifetimes, and find when to replace. "
        "Fields: time, event, entry, after, count, cause."
    )
    kind = Kind.LIFETIMES

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--shape", type=float, metavar="S", help="fix the Weibull shape; fit the scale")
        parser.add_argument("--by-cause", action="store_true", help="also fit each cause of failure")
        group = parser.add_argument_group("the preventive interval")
        group.add_argument(
            "--failure-cost", type=float, metavar="AMOUNT", help="with the replacement that follows"
        )
        group.add_argument("--planned-cost", type=float, metavar="AMOUNT", help="of replacing a working part")
        group = parser.add_argument_group(
            "the small-sample correction", "A range of the mean life, known from elsewhere."
        )
        group.add_argument("--mean-life-from", type=float, metavar="TIME")
        group.add_argument("--mean-life-to", type=float, metavar="TIME")
