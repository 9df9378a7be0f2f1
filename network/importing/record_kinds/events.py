from django.utils.translation import gettext_lazy as _

from network.importing.fields import Field
from network.importing.kinds import ImportPlan, RecordKind
from network.importing.record_kinds import vocabulary as known
from network.importing.rows import Rows
from network.importing.values.dates import Date
from network.importing.values.measures import Distances, Percentage
from network.importing.values.numbers import Number
from network.importing.values.text import Choice, Code, Label, Text
from network.pipes.models import (
    Diagnostic,
    DiagnosticMethod,
    InsertRepair,
    Laying,
    Pipe,
    Replacement,
    Treatment,
    TreatmentKind,
)
from network.pipes.models.replacement import OLD_PIPE_FIELDS

SECTION = Field("section", _("section"), Code(), known.SECTION, required=True)
POSITION = Field("position", _("distance from the start"), Number("m"), known.POSITION)
COST = Field("cost", _("cost"), Number("money"), known.COST)
NOTE = Field("note", _("note"), Text(), known.NOTE)
INSERT_LENGTH = Number("m", typical=(0.1, 300), summed=True, zero_is_empty=True)
DIAMETER = Number("mm", typical=(25, 1440), zero_is_empty=True, pipe_size=True)
LAYING = Choice(known.LAYINGS, or_empty=True, labels=dict(Laying.choices))
PIPE = Field(
    "pipe", _("supply or return"), Choice(known.PIPES, labels=dict(Pipe.choices)), known.PIPE, tentative=True
)
_ACT = Field("code", _("act number"), Code(), (*known.ACT, *known.WORK_ORDER))


def date_field(aliases: tuple[str, ...]) -> Field:
    return Field("date", _("date"), Date(rough=True), (*aliases, *known.DATE), required=True)


class Events(RecordKind):
    references = {"section": "code"}
    identity = ("section", "date")


class Inserts(Events):
    name = "inserts"
    label = _("Insert repairs")
    model = InsertRepair
    details = ("length", "position")
    fields = (
        SECTION,
        date_field(known.INSERT_DATE),
        Field("length", _("insert length"), INSERT_LENGTH, (*known.INSERT_LENGTH, "длина"), required=True),
        _ACT,
        POSITION,
        COST,
        NOTE,
    )


class Diagnostics(Events):
    name = "diagnostics"
    label = _("Diagnostics")
    model = Diagnostic
    details = ("method",)
    fields = (
        SECTION,
        date_field(known.DIAGNOSTIC_DATE),
        Field(
            "method",
            _("method"),
            Choice(known.METHODS, labels=dict(DiagnosticMethod.choices)),
            known.METHOD,
            required=True,
        ),
        _ACT,
        Field("anomalies_reported", _("anomalies reported"), Number(whole=True), known.ANOMALIES_REPORTED),
        Field("anomalies_confirmed", _("anomalies confirmed"), Number(whole=True), known.ANOMALIES_CONFIRMED),
        Field("extension", _("extension granted"), Number("years", whole=True), known.EXTENSION),
        COST,
        NOTE,
        Field("wall_loss", _("greatest wall loss, %"), Percentage(), known.WALL_LOSS, tentative=True),
        Field("findings", _("positions of findings, m"), Distances(), known.FINDINGS, tentative=True),
    )


class Treatments(Events):
    name = "treatments"
    label = _("Treatments")
    model = Treatment
    details = ("kind",)
    fields = (
        SECTION,
        date_field(known.TREATMENT_DATE),
        Field(
            "kind",
            _("kind"),
            Choice(known.TREATMENTS, labels=dict(TreatmentKind.choices)),
            known.TREATMENT_KIND,
            required=True,
        ),
        _ACT,
        COST,
        NOTE,
    )


class Replacements(Events):
    name = "replacements"
    label = _("Replacements")
    model = Replacement
    identity_is_unique = True
    fields = (
        SECTION,
        date_field(known.REPLACEMENT_DATE),
        _ACT,
        COST,
        NOTE,
        Field("old_diameter", _("old diameter"), DIAMETER, known.OLD_DIAMETER, tentative=True),
        Field("old_laying", _("old laying"), LAYING, known.OLD_LAYING, tentative=True),
        Field("old_material", _("old material"), Label(), known.OLD_MATERIAL, tentative=True),
    )

    def fill_in(self, plan: ImportPlan, rows: Rows) -> None:
        """A replacement fills in its old pipe by itself, and an empty cell must not undo that."""
        for name in rows.values.keys() & set(OLD_PIPE_FIELDS):
            rows.fallbacks[name].update(
                number for number, value in zip(rows.numbers, rows.values[name], strict=True) if not value
            )
