"""The list as a table: with fixed English field names for programs, or with translated ones for people."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from decision_support.assessment.models import Basis, Method, Result, Run, Step
from decision_support.assessment.models.inspection_option import OPTION_FIELDS, InspectionOption
from decision_support.assessment.models.price import PRICE_FIELDS
from decision_support.assessment.models.result import ADVISED_YEARS
from decision_support.assessment.terms import terms_of
from network.common.figures import currency_sign
from network.common.spreadsheets import Column, Sheet
from network.pipes.attributes import headings_of
from network.pipes.models import Laying, Network

Row = dict[str, Any]

SECTION_FIELDS = ("name", "start_node", "end_node", "district", "diameter", "laying", "material")
COLUMNS = {
    "rank": Column(gettext_lazy("Rank"), "0", 7),
    "section": Column(gettext_lazy("Section"), "@"),
    "age": Column(gettext_lazy("Age, years"), "0.0", 9),
    "points": Column(gettext_lazy("Years with damages"), "0"),
    "basis": Column(gettext_lazy("Basis"), width=20),
    "b": Column("b", "0.00", 9),
    "c": Column("c", "0.00", 7),
    "optimal_age": Column(gettext_lazy("Optimal age T₀, years"), "0.0"),
    "replace_year": Column(gettext_lazy("Year by T₀"), "0"),
    "omega": Column(gettext_lazy("Condition ω"), "0.000"),
    "saving": Column(gettext_lazy("Saving in the year after the records"), "#,##0"),
    "expected_damages": Column(gettext_lazy("Damages next year"), "0.000"),
    "cost": Column(gettext_lazy("Replacement cost"), "#,##0", 16),
    "earliest_year": Column(gettext_lazy("Earliest year by T₀ (80%)"), "0"),
    "latest_year": Column(gettext_lazy("Latest year by T₀ (80%)"), "0"),
    "chance_1_year": Column(gettext_lazy("Chance of a damage within 1 year"), "0.0%"),
    "chance_5_years": Column(gettext_lazy("Chance of a damage within 5 years"), "0.0%"),
    "diagnostic": Column(gettext_lazy("Recommended diagnostics"), width=24),
    "step": Column(gettext_lazy("Curve taken from"), width=24),
    "damages": Column(gettext_lazy("Damages so far"), "0"),
    "commissioned": Column(gettext_lazy("Year laid"), "0", 9),
    "length": Column(gettext_lazy("Length, m"), "0.0"),
    "diameter": Column(gettext_lazy("Diameter, mm"), "0"),
    "laying": Column(gettext_lazy("Laying"), width=20),
    "material": Column(gettext_lazy("Material"), "@"),
    "district": Column(gettext_lazy("District"), "@", 18),
    "name": Column(gettext_lazy("Name"), "@", 28),
    "start_node": Column(gettext_lazy("Start node"), "@"),
    "end_node": Column(gettext_lazy("End node"), "@"),
    "priority": Column(gettext_lazy("Priority"), "0", 9),
    "advised_year": Column(gettext_lazy("Advised year"), "0"),
    "advised_earliest": Column(gettext_lazy("Earliest year (80%)"), "0"),
    "advised_latest": Column(gettext_lazy("Latest year (80%)"), "0"),
    "firm_year": Column(gettext_lazy("Due in every case by"), "0"),
    "gain": Column(gettext_lazy("Saving a year"), "#,##0"),
    "load_cut": Column(gettext_lazy("Load cut off"), "0.000"),
    "lost_supply": Column(gettext_lazy("Cost of an outage"), "#,##0"),
}
_OF_SECTION = {name: f"section__{name}" for name in SECTION_FIELDS} | {"section": "section__code"}
PATHS = [_OF_SECTION.get(name, name) for name in COLUMNS]  # from a Result to each column's value
ATTRIBUTE = "attribute:"  # before a heading, in the names for programs
_MONEY = ("saving", "cost", "gain", "lost_supply")
_LEADING = (
    "priority",
    "section",
    *ADVISED_YEARS,
    "gain",
    "cost",
    "length",
    "diameter",
    "laying",
    "material",
    "damages",
    "chance_1_year",
)
_WORDS = {"basis": Basis, "step": Step, "laying": Laying}


def stored_rows(results: QuerySet[Result], run: Run, *more: str) -> Iterator[Row]:
    """``more`` names annotations to take along. No advised year is one that has passed."""
    first_year = run.advised_from
    for attributes, *values in results.values_list("section__attributes", *PATHS, *more):
        row = dict(zip((*COLUMNS, *more), values, strict=True)) | attribute_cells(attributes)
        if first_year != run.first_year:
            row |= {name: max(row[name], first_year) for name in ADVISED_YEARS if row[name]}
        yield row


def attribute_cells(attributes: dict[str, Any]) -> Row:
    return {ATTRIBUTE + heading: value for heading, value in attributes.items()}


def for_programs(rows: Iterable[Row], network: Network) -> Sheet:
    columns = [Column(name, column.number_format, column.width) for name, column in COLUMNS.items()]
    columns += [Column(ATTRIBUTE + heading) for heading in headings_of(network.sections.all())]
    names = [str(column.heading) for column in columns]
    return Sheet("assessment", columns, ([row.get(name) for name in names] for row in rows))


def for_people(rows: Iterable[Row], network: Network, *, advice_first: bool = False) -> Sheet:
    names = list(dict.fromkeys((*_LEADING, *COLUMNS) if advice_first else COLUMNS))
    attributes = {ATTRIBUTE + heading: Column(heading) for heading in headings_of(network.sections.all())}
    names += attributes
    words = {name: {value: str(label) for value, label in kind.choices} for name, kind in _WORDS.items()}
    words["diagnostic"] = terms_of(network).options

    def in_words(row: Row) -> list[Any]:
        return [words[name].get(row[name], "") if name in words else row.get(name) for name in names]

    sign = currency_sign(network.currency)
    priced = {name: replace(COLUMNS[name], heading=f"{COLUMNS[name].heading}, {sign}") for name in _MONEY}
    columns = COLUMNS | priced | attributes
    return Sheet(_("Replacement list"), [columns[name] for name in names], map(in_words, rows))


def grounds(run: Run, method: str, example_prices: bool, first_year: int) -> list[Sheet]:
    """The method, settings and prices behind the list, so that a workbook can be defended on its own."""
    network, assumptions = run.network, run.assumptions
    facts = [
        (_("Network"), network.name),
        (_("Data"), _("Simulated data") if network.simulated else _("The utility's records")),
        (_("Method"), Method(method).label),
        (_("Years of records"), f"{run.observed_from}–{run.year}"),
        (_("Damages counted"), run.damages),
        (_("Discount rate"), assumptions["discount_rate"]),
        (_("Prices"), _("Made-up examples") if example_prices else _("Confirmed by a planner")),
        (_("Currency"), network.currency),
        (_("Computed"), run.computed_at),
        (_("First year advised"), first_year),
        (_("An empty advised year means"), _("Keep in service")),
        (_("An empty year by T₀ means"), _("No wear-out within 150 years")),
    ]
    layings, terms = dict(Laying.choices), terms_of(network)
    price_columns = [Column(terms.price(name), width=18) for name in ("diameter", "laying", *PRICE_FIELDS)]
    prices = [
        [row["diameter"], layings.get(row["laying"]), *(row.get(name, 0) for name in PRICE_FIELDS)]
        for row in assumptions["price_list"]
    ]
    options = [
        [terms.options[name], *(option[field] for field in OPTION_FIELDS)]
        for name, option in assumptions["options"].items()
    ]
    return [
        Sheet(_("About"), [Column(_("Item"), width=36), Column(_("Value"), width=36)], facts),
        Sheet(_("Prices"), price_columns, prices),
        Sheet(_("Diagnostic options"), _option_columns(), options),
    ]


def _option_columns() -> list[Column]:
    fields: list[Any] = [InspectionOption._meta.get_field(name) for name in ("method", *OPTION_FIELDS)]
    return [Column(field.verbose_name, width=18) for field in fields]
