"""What a study keeps of its source: the needed columns, and notes on how they were chosen."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext_lazy as _

from network.common.figures import number

FORMAT = 1  # of stored inputs and results
MAX_CAUSES = 300
MAX_UNITS = 2_000_000

# Stored by name, so that each reader gets them in their own language.
_NOTES = {
    "reader": "%(text)s",
    "skipped": _("Rows skipped as invalid: %(count)s."),
    "phmsa_selection": _("Only ruptures of onshore transmission pipe are taken from the PHMSA files."),
    "phmsa_incidents": _("PHMSA incidents selected, from %(first)s to %(last)s: %(count)s."),
    "no_installation_year": _("Left out for lack of a usable year of installation: %(count)s."),
    "repeated_reports": _("Reports found more than once and counted once: %(count)s."),
    "censored_rows": _("Rows with no cause, taken as units that have not failed: %(count)s."),
    "no_event_column": _("No column says which units failed, so every row is taken as a failure."),
    "status_column": _("The column “%(text)s” is taken to say which units failed."),
    "maybe_status": _(
        "The column “%(text)s” holds two values and is not used. If it says which units failed, this "
        "result is wrong: name it with event=HEADING (--map)."
    ),
    "counted_units": _("Each row stands for the number of units in the column “%(text)s”."),
    "unread_columns": _("Columns not used: %(text)s."),
    "mileage_years": _("Failures and length in service are matched for the years %(first)s to %(last)s."),
    "outside_mileage": _(
        "Failures left out, as the length in service of their year or age is unknown: %(count)s."
    ),
    "mileage_spread": _(
        "The length of each period of installation is spread evenly over its years, and that of an "
        "open period, such as “before 1940”, over 20 years."
    ),
    "undated_mileage": _("Left out for lack of a period of installation: %(count)s%% of the length."),
    "mileage_not_filtered": _(
        "The filters narrow the failures but not the length, so the hazard is that of such failures "
        "over all the pipe."
    ),
    "window": _("Records from %(first)s to %(last)s. Pipes observed: %(count)s."),
    "past_lives": _("Pipes since replaced, which count up to their replacement: %(count)s."),
    "past_lives_left_out": _(
        "Pipes since replaced are left out, as their laying, material and diameter are not on "
        "record: %(count)s."
    ),
    "first_damage": _(
        "A pipe counts once, at its first recorded damage. An undamaged pipe is censored at its last age."
    ),
    "late_included": _(
        "Pipes laid before their records start: %(count)s. They are taken as undamaged until then, so "
        "survival is overstated and early causes may be missed. A study can leave them out instead."
    ),
    "late_excluded": _("Pipes left out because they were laid before their records start: %(count)s."),
    "late_entry": _(
        "Pipes laid before their records start: %(count)s. Each counts only from the age at which "
        "its records start."
    ),
    "lengths_differ": _(
        "Long and short sections count alike here. For the year to replace a section, use the "
        "replacement list."
    ),
}
# These change how the result should be read, so they stand beside it.
_CAUTIONS = {
    "skipped",
    "no_event_column",
    "status_column",
    "maybe_status",
    "mileage_not_filtered",
    "late_included",
    "lengths_differ",
}


class StudyRefused(Exception):
    """The source gives nothing to study. The message is for the user."""


@dataclass
class Inputs:
    columns: dict[str, list[Any]] = field(default_factory=dict)
    unit: str = ""  # of ages and times; empty where the file does not say
    notes: list[dict[str, Any]] = field(default_factory=list)
    version: int = FORMAT

    def __len__(self) -> int:
        """Units, which a counted row may hold many of."""
        return sum(self.columns.get("count", ())) or max(map(len, self.columns.values()), default=0)

    def note(self, name: str, **facts: Any) -> None:
        """Add a note, unless it counts something of which there is none."""
        note = {"name": name, **facts}
        if facts.get("count") != 0 and note not in self.notes:
            self.notes.append(note)


def check_causes(causes: Collection[str]) -> None:
    if len(causes) > MAX_CAUSES:
        message = _(
            "There are %(count)s different causes, and the limit is %(limit)s. Is that the right column?"
        )
        raise StudyRefused(message % {"count": len(causes), "limit": MAX_CAUSES})


def worded(notes: list[dict[str, Any]], *, cautions: bool) -> list[str]:
    return [
        str(_NOTES[note["name"]]) % (note | {"count": number(note.get("count"))})
        for note in notes
        if (note["name"] in _CAUTIONS) == cautions
    ]
