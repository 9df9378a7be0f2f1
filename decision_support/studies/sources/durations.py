"""Files of ages with causes, and of lifetimes."""

from collections.abc import Callable, Sequence
from typing import Any

from django.utils.translation import gettext as _

from decision_support.studies.inputs import Inputs, StudyRefused
from decision_support.studies.sources import phmsa
from decision_support.studies.sources.files import DataFile, FileSelection, Reading, naming
from network.importing.fields import Field
from network.importing.problems import Ambiguous, Problem, Question, listed
from network.importing.rows import Rows, find_columns
from network.importing.spelling import folded, words
from network.importing.tables import Table, open_table
from network.importing.units import split_unit, unit_named
from network.importing.values.numbers import Number
from network.importing.values.text import Flag, Label
from reliability.competing_risks.observations import CENSORED

_LONGEST, _SHORTEST = 1e15, 1e-15  # far beyond any real duration in any unit, and safe to compute with
_DURATION = ("age at failure", "duration", "lifetime", "life", "наработка", "возраст", "время", "срок службы")
_SURVIVED = (
    *("censored", "censor", "right censored", "suspended", "survived", "running", "working", "in service"),
    *("no failure", "цензурировано", "цензура", "в работе", "работает", "исправен", "нет отказа"),
)
_NO_CAUSE = {words(text) for text in (*_SURVIVED, "0", "none", "нет")}


def _cause_fields(unit: str) -> list[Field]:
    causes = ("cause of failure", "failure cause", "failure mode", "mode", "причина", "причина отказа")
    return [
        Field(
            "age", _("age"), Number(unit, minimum=0, maximum=_LONGEST), (*_DURATION, "time"), required=True
        ),
        Field("cause", _("cause"), Label(), (*causes, "причина повреждения")),
    ]


def _lifetime_fields(unit: str) -> list[Field]:
    time = Number(unit, positive=True, minimum=_SHORTEST, maximum=_LONGEST)
    failed = Flag(yes=("failed", "failure", "f", "отказ", "отказал"), no=(*_SURVIVED, "s", "c"))
    entries = ("entry age", "entry time", "observed from", "начало наблюдения", "возраст в начале наблюдения")
    return [
        Field("time", _("time"), time, (*_DURATION, "age", "time to failure"), required=True),
        Field("event", _("event"), failed, ("failed", "failure", "status", "отказ", "событие", "состояние")),
        Field("entry", _("age at entry"), Number(unit, minimum=0), entries),
        Field("censored", _("censored"), Flag(), ("цензурировано",)),
    ]


def _read(
    file: DataFile, fields_in: Callable[[str], list[Field]], reading: Reading, first: bool
) -> tuple[Table, Rows]:
    """The first file's duration sets the unit. Other columns and files are converted to it."""
    options, fields = reading.selection.reading, fields_in("")
    table = open_table(file.content, fields, options)
    heading = table.headings[find_columns(table, fields, options)[fields[0].name]]
    told = options.units.get(fields[0].name)
    unit = unit_named(told) if told else split_unit(heading)[1]
    name = unit.name if unit and unit.dimension == "time" else "years" if told else ""
    if first:
        reading.inputs.unit = name
    elif bool(name) != bool(reading.inputs.unit):
        raise StudyRefused(_("Only some of the files name their unit of time. Name it in every heading."))
    return table, reading.rows(file, table, fields_in(reading.inputs.unit), options)


def causes_from_files(files: Sequence[DataFile], selection: FileSelection) -> Inputs:
    reading = Reading(selection)
    own_ages = "age" in selection.reading.mapping
    books = [None if own_ages else phmsa.recognise(file, selection.reading) for file in files]
    if all(books):
        found = phmsa.incidents(list(filter(None, books)), reading)
        reading.inputs.unit = "years"
        return reading.finished(
            {"age": [i.year - i.installed for i in found], "cause": [i.cause for i in found]}
        )
    if any(books):
        raise StudyRefused(_("PHMSA workbooks cannot be combined with other files."))
    _refuse_phmsa_options(selection)
    ages, causes, spellings = [], [], dict[str, str]()
    for file in files:
        with naming(file):
            table, rows = _read(file, _cause_fields, reading, file is files[0])
            if rows.headings and "cause" not in rows.headings:
                choices = [(heading, heading) for heading in table.headings]
                raise Ambiguous(Question("mapping", _("Which column holds the cause?"), choices, "cause"))
        labels = rows.values.get("cause", [])
        meanings = {
            label: spellings.setdefault(folded(label), label)
            if label and words(label) not in _NO_CAUSE
            else CENSORED
            for label in dict.fromkeys(labels)
        }
        ages += rows.values.get("age", [])
        causes += [meanings[label] for label in labels]
    reading.inputs.note("censored_rows", count=causes.count(CENSORED))
    return reading.finished({"age": ages, "cause": causes})


def lifetimes_from_files(files: Sequence[DataFile], selection: FileSelection) -> Inputs:
    _refuse_phmsa_options(selection)
    reading = Reading(selection)
    columns: dict[str, list[Any]] = {"time": [], "event": [], "entry": []}
    for file in files:
        with naming(file):
            table, rows = _read(file, _lifetime_fields, reading, file is files[0])
        if not rows.headings:
            continue
        if not {"event", "censored"} & set(rows.headings):
            reading.inputs.note("no_event_column")
        if unread := [heading for heading in table.headings if heading not in rows.headings.values()]:
            reading.inputs.note("unread_columns", text=listed(unread, 10))
        for number, row in rows:
            flag = "event" if "event" in row else "censored"
            if row.get(flag, False) is None:
                cause = _("say whether the unit failed")
                reading.refuse(file, Problem(number, rows.headings[flag], cause))
            elif (row.get("entry") or 0) >= row["time"]:
                cause = _("the age at entry must be below the time")
                reading.refuse(file, Problem(number, rows.headings["entry"], cause))
            else:
                columns["time"].append(row["time"])
                columns["event"].append(int(row.get("event", not row.get("censored"))))
                columns["entry"].append(row.get("entry") or 0)
    return reading.finished(columns)


def _refuse_phmsa_options(selection: FileSelection) -> None:
    if selection.from_year or selection.to_year:
        raise StudyRefused(
            _("These files have no year of failure, so they cannot be limited to certain years.")
        )
