"""The gas transmission incident workbooks of the US pipeline regulator, PHMSA."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from decision_support.studies.inputs import StudyRefused
from decision_support.studies.sources.files import DataFile, Reading, naming
from network.importing.fields import Field
from network.importing.headings import find_heading
from network.importing.options import ReadOptions, RowFilter
from network.importing.problems import NoRowPasses
from network.importing.rows import read_rows
from network.importing.spelling import folded
from network.importing.tables import Table, open_table
from network.importing.values.dates import Year
from network.importing.values.text import Label, Text

# The headings of one fact in the report forms of 2002-2009 and of 2010 onwards.
_REPORT, _INSTALLED = ("RPTID", "REPORT_NUMBER"), ("PRTYR", "INSTALLATION_YEAR")
_SHORE, _RELEASE = ("OFFSHORE_TEXT", "ON_OFF_SHORE"), ("LRTYPE_TEXT", "RELEASE_TYPE")
_SAME = (_REPORT, _INSTALLED, _SHORE, _RELEASE, ("NPS", "PIPE_DIAMETER"), ("PRTFL_TEXT", "ITEM_INVOLVED"))
_YEAR, _CAUSE = "IYEAR", "MAP_CAUSE"
_PERIODS = (range(2002, 2010), range(2010, 10_000))
_ONSHORE_RUPTURES = {"SYSTEM_TYPE": "GT (Gas Transmission)", _SHORE[1]: "ONSHORE", _RELEASE[1]: "RUPTURE"}


@dataclass(frozen=True)
class Workbook:
    file: DataFile
    table: Table
    form: int  # which of the two periods

    def heading(self, wanted: str) -> str:
        """This period's heading for a heading of either."""
        return next((pair[self.form] for pair in _SAME if find_heading(wanted, pair) is not None), wanted)


@dataclass(frozen=True)
class Incident:
    year: int
    installed: int
    cause: str


def recognise(file: DataFile, options: ReadOptions) -> Workbook | None:
    marks = [Field(_YEAR, _YEAR, Text(), required=True), Field(_CAUSE, _CAUSE, Text(), required=True)]
    with naming(file):
        table = open_table(file.content, marks, ReadOptions(sheet=options.sheet, encoding=options.encoding))
    for form, installed in enumerate(_INSTALLED):
        if all(find_heading(heading, table.headings) is not None for heading in (_YEAR, _CAUSE, installed)):
            return Workbook(file, table, form)
    return None


def incidents(books: Sequence[Workbook], reading: Reading) -> list[Incident]:
    """The selected incidents that have an age, each once however often its file was given."""
    selection, inputs = reading.selection, reading.inputs
    fields = [
        Field("year", _("year of the failure"), Year(), required=True),
        Field("installed", _("year of installation"), Year()),
        Field("cause", _("cause"), Label()),
        Field("report", _("report number"), Text()),
    ]
    reports, count = {}, 0
    for book in books:
        has_report = find_heading(_REPORT[book.form], book.table.headings) is not None
        mapping = {
            "year": _YEAR,
            "installed": _INSTALLED[1],
            "cause": _CAUSE,
            "report": _REPORT[1] * has_report,
        }
        mapping = {
            name: book.heading(wanted) for name, wanted in (mapping | selection.reading.mapping).items()
        }
        options = replace(selection.reading, mapping=mapping, where=_filters(book, reading))
        with naming(book.file):
            rows = reading.rows(book.file, book.table, fields, options)
        for _number, row in rows:
            if selection.has_year(row["year"]):
                count += 1
                reports[book.form, row.get("report") or count] = row
    dated = [
        Incident(row["year"], row["installed"], row.get("cause") or _("Not recorded"))
        for row in reports.values()
        if row.get("installed") and row["installed"] <= row["year"]
    ]
    if not selection.all_incidents:
        inputs.note("phmsa_selection")
    years = [row["year"] for row in reports.values()] or [0]
    inputs.note("phmsa_incidents", count=len(reports), first=min(years), last=max(years))
    inputs.note("repeated_reports", count=count - len(reports))
    inputs.note("no_installation_year", count=len(reports) - len(dated))
    return dated


def years_covered(book: Workbook, options: ReadOptions) -> set[int]:
    """The years that the workbook reports on and the filters on the year allow.

    A year with no incident of the selected kind still counts towards the exposure.
    """
    where = tuple(condition for condition in options.where if is_on_year(condition))
    try:
        rows = read_rows(book.table, [Field("year", _YEAR, Year())], ReadOptions({"year": _YEAR}, where))
    except NoRowPasses:
        return set()
    return {year for year in set(rows.values["year"]) if year and year in _PERIODS[book.form]}


def is_on_year(condition: RowFilter) -> bool:
    return find_heading(condition.heading, [_YEAR]) is not None


def _filters(book: Workbook, reading: Reading) -> tuple[RowFilter, ...]:
    where = [replace(one, heading=book.heading(one.heading)) for one in reading.selection.reading.where]
    if reading.selection.all_incidents:
        return tuple(where)
    for name, value in _ONSHORE_RUPTURES.items():
        heading = book.heading(name)
        # To the reader, values under one heading are alternatives, which would widen the selection.
        for one in where:
            same_column = find_heading(one.heading, [heading]) is not None
            if same_column and not one.exclude and folded(one.value) != folded(value):
                message = _(
                    "%(filter)s lies outside the default selection of onshore transmission ruptures. "
                    "Take all incidents (--all-incidents) and filter those."
                )
                raise StudyRefused(message % {"filter": f"{one.heading}={one.value}"})
        where.append(RowFilter(heading, value))
    return tuple(where)
