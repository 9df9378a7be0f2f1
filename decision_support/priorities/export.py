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
from decision_support.assessment.terms import terms_of
from network.common.figures import currency_sign
from network.common.spreadsheets import Column, Sheet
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
    "replace_year": Column(gettext_lazy("Replace in"), "0"),
    "omega": Column(gettext_lazy("Condition ω"), "0.000"),
    "saving": Column(gettext_lazy("Saving a year"), "#,##0"),
    "expected_damages": Column(gettext_lazy("Damages next year"), "0.000"),
    "cost": Column(gettext_lazy("Replacement cost"), "#,##0", 16),
    "earliest_year": Column(gettext_lazy("Earliest year (80%)"), "0"),
    "latest_year": Column(gettext_lazy("Latest year (80%)"), "0"),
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
}
_OF_SECTION = {name: f"section__{name}" for name in SECTION_FIELDS} | {"section": "section__code"}
PATHS = [_OF_SECTION.get(name, name) for name in COLUMNS]  # from a Result to each column's value
_MONEY = ("saving", "cost")
_WORDS = {"basis": Basis, "step": Step, "laying": Laying}


def stored_rows(results: QuerySet[Result]) -> Iterator[Row]:
    for values in results.values_list(*PATHS):
        yield dict(zip(COLUMNS, values, strict=True))


def for_programs(rows: Iterable[Row]) -> Sheet:
    columns = [Column(name, column.number_format, column.width) for name, column in COLUMNS.items()]
    return Sheet("assessment", columns, ([row.get(name) for name in COLUMNS] for row in rows))


def for_people(rows: Iterable[Row], network: Network) -> Sheet:
    words = {name: {value: str(label) for value, label in kind.choices} for name, kind in _WORDS.items()}
    words["diagnostic"] = terms_of(network).options

    def in_words(row: Row) -> list[Any]:
        return [words[name].get(row[name], "") if name in words else row[name] for name in COLUMNS]

    sign = currency_sign(network.currency)
    priced = {name: replace(COLUMNS[name], heading=f"{COLUMNS[name].heading}, {sign}") for name in _MONEY}
    return Sheet(_("Replacement list"), list((COLUMNS | priced).values()), map(in_words, rows))


def grounds(run: Run, method: str, example_prices: bool) -> list[Sheet]:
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
        (_("An empty replacement year means"), _("No wear-out within 150 years")),
    ]
    layings, terms = dict(Laying.choices), terms_of(network)
    price_columns = [Column(terms.price(name), width=18) for name in ("diameter", "laying", *PRICE_FIELDS)]
    prices = [
        [row["diameter"], layings.get(row["laying"]), *(row[name] for name in PRICE_FIELDS)]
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
