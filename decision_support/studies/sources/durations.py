"""Files of ages with causes, and of lifetimes."""

from collections.abc import Callable, Sequence
from typing import Any

from django.utils.translation import gettext as _

from decision_support.studies.inputs import MAX_UNITS, Inputs, StudyRefused
from decision_support.studies.sources import phmsa
from decision_support.studies.sources.files import DataFile, FileSelection, Reading, naming
from decision_support.studies.sources.unit_columns import names_no_cause, unit_fields, with_unnamed_columns
from network.common.figures import number
from network.importing.fields import Field
from network.importing.problems import Ambiguous, Problem, Question, listed
from network.importing.rows import Rows, find_columns
from network.importing.spelling import folded
from network.importing.tables import Table, open_table
from network.importing.units import split_unit, unit_named
from network.importing.values.numbers import Number
from reliability.competing_risks.observations import CENSORED

Row = dict[str, Any]

_LONGEST, _SHORTEST = 1e15, 1e-15  # far beyond any real duration in any unit, and safe to compute with
_DURATION = ("age at failure", "duration", "lifetime", "life", "наработка", "возраст", "время", "срок службы")


def _cause_fields(unit: str) -> list[Field]:
    age = Number(unit, minimum=0, maximum=_LONGEST)
    return [Field("age", _("age"), age, (*_DURATION, "time"), required=True), *unit_fields()]


def _lifetime_fields(unit: str) -> list[Field]:
    time = Number(unit, positive=True, minimum=_SHORTEST, maximum=_LONGEST)
    entries = ("entry age", "entry time", "observed from", "начало наблюдения", "возраст в начале наблюдения")
    afters = ("last inspection", "last inspected", "previous inspection", "предыдущий осмотр")
    return [
        Field("time", _("time"), time, (*_DURATION, "age", "time to failure"), required=True),
        Field("entry", _("age at entry"), Number(unit, minimum=0), entries),
        Field("after", _("last seen working"), Number(unit, minimum=0), afters),
        *unit_fields(),
    ]


def _read(
    file: DataFile, fields_in: Callable[[str], list[Field]], reading: Reading, first: bool
) -> tuple[Table, Rows]:
    """The first file's duration sets the unit. Other columns and files are converted to it."""
    options, fields, inputs = reading.selection.reading, fields_in(""), reading.inputs
    table = open_table(file.content, fields, options)
    options = with_unnamed_columns(table, fields, options, inputs, needs_status=fields_in is _lifetime_fields)
    heading = table.headings[find_columns(table, fields, options)[fields[0].name]]
    told = options.units.get(fields[0].name)
    unit = unit_named(told) if told else split_unit(heading)[1]
    name = unit.name if unit and unit.dimension == "time" else "years" if told else ""
    if first:
        inputs.unit = name
    elif bool(name) != bool(inputs.unit):
        raise StudyRefused(_("Only some of the files name their unit of time. Name it in every heading."))
    rows = reading.rows(file, table, fields_in(inputs.unit), options)
    if "count" in rows.headings:
        inputs.note("counted_units", text=rows.headings["count"])
    if rows.headings and (unread := [one for one in table.headings if one not in rows.headings.values()]):
        inputs.note("unread_columns", text=listed(unread, 10))
    return table, rows


def _has_failed(row: Row) -> bool | None:
    """None where the row's status is empty, or its file has none."""
    if "event" in row:
        return row["event"]
    return None if row.get("censored") is None else not row["censored"]


def _cause(row: Row, failed: bool | None, spellings: dict[str, str]) -> str:
    if names_no_cause(row.get("cause")):
        return _("Not recorded") if failed else CENSORED
    return CENSORED if failed is False else spellings.setdefault(folded(row["cause"]), row["cause"])


def _finished(reading: Reading, units: list[Row], needed: Sequence[str], optional: Sequence[str]) -> Inputs:
    """An optional column is kept only where some file has it."""
    units = [unit for unit in units if unit.get("count") != 0]
    names = [*needed, *(name for name in optional if any(name in unit for unit in units))]
    columns: dict[str, list[Any]] = {name: [unit.get(name) for unit in units] for name in names}
    if "count" in columns:
        columns["count"] = [int(count or 1) for count in columns["count"]]
        if sum(columns["count"]) > MAX_UNITS:
            raise StudyRefused(
                _("The rows count more than %s units, which is the limit.") % number(MAX_UNITS)
            )
    return reading.finished(columns)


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
    units, spellings = [], dict[str, str]()
    for file in files:
        with naming(file):
            table, rows = _read(file, _cause_fields, reading, file is files[0])
            if rows.headings and "cause" not in rows.headings:
                choices = [(heading, heading) for heading in table.headings]
                raise Ambiguous(Question("mapping", _("Which column holds the cause?"), choices, "cause"))
        units += [row | {"cause": _cause(row, _has_failed(row), spellings)} for _number, row in rows]
    reading.inputs.note("censored_rows", count=sum(unit["cause"] == CENSORED for unit in units))
    return _finished(reading, units, ["age", "cause"], ["count"])


def lifetimes_from_files(files: Sequence[DataFile], selection: FileSelection) -> Inputs:
    _refuse_phmsa_options(selection)
    reading = Reading(selection)
    units, spellings, has_causes = [], dict[str, str](), False
    for file in files:
        with naming(file):
            _table, rows = _read(file, _lifetime_fields, reading, file is files[0])
        status = next((name for name in ("event", "censored") if name in rows.headings), None)
        has_causes |= "cause" in rows.headings
        survivors = [names_no_cause(label) for label in rows.values.get("cause", ())]
        by_cause = not status and any(survivors) and not all(survivors)
        if by_cause:
            reading.inputs.note("status_column", text=rows.headings["cause"])
            reading.inputs.note("censored_rows", count=sum(survivors))
        elif rows.headings and not status:
            reading.inputs.note("no_event_column")
        for line, row in rows:
            failed = _has_failed(row) if status else not (by_cause and names_no_cause(row["cause"]))
            if status and failed is None:
                reading.refuse(file, Problem(line, rows.headings[status], _("say whether the unit failed")))
            elif (row.get("entry") or 0) >= row["time"]:
                cause = _("the age at entry must be below the time")
                reading.refuse(file, Problem(line, rows.headings["entry"], cause))
            elif (row.get("after") or 0) > row["time"]:
                cause = _("a unit cannot be last seen working after its time")
                reading.refuse(file, Problem(line, rows.headings["after"], cause))
            else:
                row |= {"event": int(bool(failed)), "entry": row.get("entry") or 0}
                units.append(row | {"cause": _cause(row, failed, spellings)})
    return _finished(reading, units, ["time", "event", "entry", *["cause"] * has_causes], ["after", "count"])


def _refuse_phmsa_options(selection: FileSelection) -> None:
    if selection.from_year or selection.to_year:
        raise StudyRefused(
            _("These files have no year of failure, so they cannot be limited to certain years.")
        )
