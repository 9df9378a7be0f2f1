from django.utils.translation import gettext_lazy as _

from network.importing.fields import Field
from network.importing.kinds import RecordKind
from network.importing.record_kinds import vocabulary as known
from network.importing.values.dates import Date
from network.importing.values.numbers import Number
from network.importing.values.text import Choice, Code, Text
from network.pipes.models import Diagnostic, DiagnosticMethod, InsertRepair, Replacement

SECTION = Field("section", _("section"), Code(), known.SECTION, required=True)
POSITION = Field("position", _("distance from the start"), Number("m"), known.POSITION)
COST = Field("cost", _("cost"), Number("money"), known.COST)
NOTE = Field("note", _("note"), Text(), known.NOTE)
INSERT_LENGTH = Number("m", typical=(0.1, 300), summed=True, zero_is_empty=True)
_ACT = Field("code", _("act number"), Code(), (*known.ACT, *known.WORK_ORDER))


def date_field(aliases: tuple[str, ...]) -> Field:
    return Field("date", _("date"), Date(), (*aliases, *known.DATE), required=True)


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
    )


class Replacements(Events):
    name = "replacements"
    label = _("Replacements")
    model = Replacement
    identity_is_unique = True
    fields = (SECTION, date_field(known.REPLACEMENT_DATE), _ACT, COST, NOTE)
