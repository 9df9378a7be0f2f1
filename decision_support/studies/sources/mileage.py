"""Failures by year, set against a file of the length in service."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from django.utils.translation import gettext as _

from decision_support.studies.inputs import Inputs, StudyRefused
from decision_support.studies.sources import phmsa
from decision_support.studies.sources.files import DataFile, FileSelection, Reading, naming
from network.importing.fields import Field
from network.importing.options import ReadOptions
from network.importing.problems import Ambiguous, Problem, Question
from network.importing.rows import find_columns
from network.importing.tables import open_table
from network.importing.units import UNITS, split_unit, unit_named
from network.importing.values.dates import Year
from network.importing.values.numbers import Number
from reliability.life_cycle.exposure import OLDEST_AGE, Experience
from reliability.life_cycle.mileage import OPEN_PERIOD, Inventory, inventory_experience

_MILEAGE_FIELDS = ("report_year", "installed_from", "installed_to", "length")


def experience_columns(seen: Experience) -> dict[str, list[float]]:
    ages = list(range(1, seen.exposure.size + 1))
    return {"age": [*ages], "failures": seen.failures.tolist(), "exposure": seen.exposure.tolist()}


def hazard_from_files(files: Sequence[DataFile], selection: FileSelection) -> Inputs:
    mileage = next((file for file in files if file.is_mileage), None)
    if mileage is None:
        raise StudyRefused(
            _("A hazard needs the length in service as well: add the mileage file (--mileage).")
        )
    options = selection.reading
    reading = Reading(replace(selection, reading=_part(options, of_mileage=False)))
    failures, covered = _failures([file for file in files if not file.is_mileage], reading)
    with naming(mileage):
        rows = _mileage_rows(mileage, reading, _part(options, of_mileage=True))
    rows = [row for row in rows if selection.has_year(int(row[0])) and (covered is None or row[0] in covered)]
    year, first, last, length = np.array(rows, dtype=np.float64).reshape(-1, 4).T
    failed, installed = np.array(failures, dtype=np.int64).reshape(-1, 2).T
    seen = inventory_experience(Inventory(year.astype(np.int64), first, last, length), failed, installed)
    inputs = reading.inputs
    if seen.observed.size:
        inputs.unit = "years"
        inputs.note("mileage_years", first=int(year.min()), last=int(year.max()))
        inputs.note("outside_mileage", count=len(failures) - int(seen.failures.sum()))
        inputs.note("mileage_spread")
        undated = length[np.isnan(first) & np.isnan(last)].sum() / length.sum()
        inputs.note("undated_mileage", count=round(100 * float(undated)))
    else:
        reading.unmatched.append(_("The mileage file has no dated length for the years of the failures."))
    if selection.all_incidents or not all(map(phmsa.is_on_year, options.where)):
        inputs.note("mileage_not_filtered")
    if reading.unmatched and not failures:
        return reading.finished({})
    return reading.finished(experience_columns(seen))


def _part(options: ReadOptions, *, of_mileage: bool) -> ReadOptions:
    """Each file gets the options of its own fields. The sheet and the filters concern the failures."""
    mapping, units = (
        {name: value for name, value in told.items() if (name in _MILEAGE_FIELDS) == of_mileage}
        for told in (options.mapping, options.units)
    )
    own = replace(options, mapping=mapping, units=units)
    return replace(own, where=(), sheet="", values={}) if of_mileage else own


def _failures(files: Sequence[DataFile], reading: Reading) -> tuple[list[tuple[int, int]], set[int] | None]:
    """Years of failure and of installation; and the years covered, where the files tell."""
    options = reading.selection.reading
    books = [book for file in files if (book := phmsa.recognise(file, options))]
    if len(books) == len(files):
        found = [(incident.year, incident.installed) for incident in phmsa.incidents(books, reading)]
        return found, {year for book in books for year in phmsa.years_covered(book, options)}
    if books:
        raise StudyRefused(_("PHMSA workbooks cannot be combined with other files."))
    laid = ("commissioned", "installation year", "год ввода", "год прокладки")
    fields = [
        Field("year", _("year of the failure"), Year(), ("date", "год", "дата"), required=True),
        Field("installed", _("year of installation"), Year(), laid),
    ]
    found, undated = [], 0
    for file in files:
        with naming(file):
            table = open_table(file.content, fields, options)
            find_columns(table, [replace(field, required=True) for field in fields], options)
            rows = reading.rows(file, table, fields, options)
        for number, row in rows:
            if not row.get("installed"):
                undated += 1
            elif row["installed"] > row["year"]:
                reading.refuse(file, Problem(number, "", _("the failure precedes the installation")))
            elif reading.selection.has_year(row["year"]):
                found.append((row["year"], row["installed"]))
    reading.inputs.note("no_installation_year", count=undated)
    return found, None


def _mileage_rows(file: DataFile, reading: Reading, options: ReadOptions) -> list[tuple[float, ...]]:
    """Year, first and last year of installation, and kilometres."""
    lengths = ("miles", "km", "kilometres", "mileage", "длина", "протяжённость")
    fields = [
        Field("report_year", _("year of the report"), Year(), ("year", "год"), required=True),
        Field("installed_from", _("installed from"), Year(), ("год ввода с",)),
        Field("installed_to", _("installed to"), Year(), ("год ввода по",)),
        Field("length", _("length"), Number("km", minimum=0, maximum=1e9), lengths, required=True),
    ]
    table = open_table(file.content, fields, options)
    columns = find_columns(table, [replace(field, required=True) for field in fields], options)
    if "length" not in options.units:
        heading = table.headings[columns.get("length", 0)]
        unit = unit_named(heading) or split_unit(heading)[1]
        if unit is None:
            choices = [(name, str(UNITS[name].label)) for name in ("km", "mi", "m")]
            raise Ambiguous(Question("units", _("Which unit is the length in?"), choices, "length"))
        options = replace(options, units={**options.units, "length": unit.name})
    found: list[tuple[float, ...]] = []
    for number, row in reading.rows(file, table, fields, options):
        year, first, last = row["report_year"], row.get("installed_from"), row.get("installed_to")
        earliest = first or min(last or year, year) - OPEN_PERIOD
        if (
            earliest > (last or earliest)
            or year - earliest > OLDEST_AGE
            or (earliest > year and row["length"])
        ):
            reading.refuse(file, Problem(number, "", _("the period of installation is impossible")))
        else:
            found.append((year, first or np.nan, last or np.nan, row["length"]))
    return found
